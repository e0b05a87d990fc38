"""`mvncourse demo`: the main job, through the same code as the separate commands."""

import shlex
import shutil
import sys
from itertools import count
from pathlib import Path

from autograder.course.folder import Course

from .book import build_book
from .program import find_course
from .scaffold import copy_course
from .terminal import say, short

ASSIGNMENTS = ("correlation", "cholesky", "samplers", "inference")
_STEPS = 2 + len(ASSIGNMENTS)


def demo(folder: Path | None) -> None:
    folder = folder or _unused_name()
    copy_course(folder)
    course = find_course(folder)
    say(f"[1/{_STEPS}] Made a course in {short(folder)}", style="bold")
    say(f"[2/{_STEPS}] Building the book", style="bold")
    front_page = build_book(folder.resolve())

    to_open = {"The book": front_page}
    for step, name in enumerate(ASSIGNMENTS, start=3):
        say()
        say(f"[{step}/{_STEPS}] Releasing {name}, and grading a synthetic class", style="bold")
        to_open |= _teach(course, name, folder)

    say()
    say("Open these:", style="bold")
    for label, path in to_open.items():
        say(f"  {label:<22} {short(path)}")
    say()
    say("Then mark the written answers:", style="bold")
    say(f"  {shlex.join([_program(), 'mark', '--course', short(folder)])}")


def _program() -> str:
    """Return the command as it can be typed here. After `make demo` it is not on the PATH."""
    script = Path(sys.executable).with_name("mvncourse")
    is_hidden = script.exists() and not shutil.which("mvncourse")
    return short(script) if is_hidden else "mvncourse"


def _teach(course: Course, name: str, folder: Path) -> dict[str, Path]:
    """Play one week of the course, and return the files worth a look."""
    # These load nbgrader, which takes seconds: better after the first signs of life.
    from autograder.course.assignment import Assignment
    from autograder.export import write_csv
    from autograder.feedback import page_path, report_path
    from autograder.release import release

    from .grading import grade_download
    from .synthetic import write_download

    assignment = Assignment(course, name)
    handout = release(assignment)
    download, grades = folder / f"{name}-synthetic-class.zip", folder / f"{name}-grades.csv"
    write_download(assignment, download)
    class_results = grade_download(assignment, download)
    write_csv(assignment, class_results, grades)

    attempts = [result for result in class_results.results if result.score > 0]
    most_mistakes = min(attempts, key=lambda result: result.score).student
    return {
        f"{name}: handout": handout,
        f"{name}: report": report_path(assignment),
        f"{name}: feedback": page_path(assignment, most_mistakes),
        f"{name}: grades": grades,
    }


def _unused_name() -> Path:
    names = (Path("mvncourse-demo" + (f"-{n}" if n > 1 else "")) for n in count(1))
    return next(name for name in names if not name.exists())
