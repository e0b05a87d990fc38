"""`mvncourse demo`: the main job, through the same code as the separate commands."""

from itertools import count
from pathlib import Path

from autograder.course import Course

from .book import build_book
from .scaffold import copy_course
from .terminal import say, short

ASSIGNMENT = "cholesky"


def demo(folder: Path | None) -> None:
    folder = folder or _unused_name()
    copy_course(folder)
    course = Course.find(folder)
    say(f"[1/4] Made a course in {short(folder)}", style="bold")
    say("[2/4] Building the book", style="bold")
    front_page = build_book(folder.resolve())

    say(f"[3/4] Releasing the assignment {ASSIGNMENT}", style="bold")
    # These load nbgrader, which takes seconds: better after the first signs of life.
    from autograder.assignment import Assignment
    from autograder.export import write_csv
    from autograder.feedback import page_path
    from autograder.record import read_results
    from autograder.release import release

    from .assignments import grade_download, show_outcomes
    from .synthetic import write_download

    assignment = Assignment(course, ASSIGNMENT)
    handout = release(assignment)

    say("[4/4] Grading a synthetic class", style="bold")
    download, grades = folder / "synthetic-class.zip", folder / "grades.csv"
    write_download(assignment, download)
    outcomes, skipped = grade_download(assignment, download)
    write_csv(assignment, read_results(assignment), grades)
    show_outcomes(outcomes, skipped)

    attempts = [outcome.result for outcome in outcomes if outcome.result.score > 0]
    most_mistakes = min(attempts, key=lambda result: result.score).student
    say()
    say("Open these:", style="bold")
    say(f"  The book        {short(front_page)}")
    say(f"  The assignment  {short(handout)}")
    say(f"  Feedback        {short(page_path(assignment, most_mistakes))}")
    say(f"  The grades      {short(grades)}")


def _unused_name() -> Path:
    names = (Path("mvncourse-demo" + (f"-{n}" if n > 1 else "")) for n in count(1))
    return next(name for name in names if not name.exists())
