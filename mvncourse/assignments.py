"""`mvncourse release`, `grade` and `export`."""

from pathlib import Path

from autograder import release as releasing
from autograder.assignment import Assignment
from autograder.batch import Outcome, grade_all
from autograder.errors import CourseError
from autograder.export import write_csv
from autograder.feedback import page_path
from autograder.intake import Intake, take_in
from autograder.record import Result, read_results
from autograder.run import UNPROTECTED

from .terminal import counted, say, say_table, short, with_progress

_ATTENTION = "Look into these before you upload:"


def release(assignment: Assignment) -> None:
    say(f"Released {assignment.name}. Hand out {short(releasing.release(assignment))}")


def grade(assignment: Assignment, download: Path | None) -> None:
    show_outcomes(*grade_download(assignment, download))
    say()
    say(f"Feedback: {short(page_path(assignment, '<student>'))}")
    say(f"Next: mvncourse export {assignment.name} --out grades.csv")


def grade_download(
    assignment: Assignment, download: Path | None
) -> tuple[list[Outcome], list[str]]:
    """Return every student's outcome, and the files that were passed over."""
    if not releasing.is_released(assignment):
        releasing.release(assignment)
    if download:
        intake = take_in(assignment, download, assignment.read("release"))
    else:
        intake = Intake(assignment.students(), [])
    if not intake.students:
        raise CourseError(
            f"Nobody has submitted {assignment.name} yet. "
            f"Give a zip or folder of notebooks: mvncourse grade {assignment.name} DOWNLOAD"
        )
    say(UNPROTECTED, style="dim")
    outcomes = with_progress(grade_all(assignment, intake.students), len(intake.students), "Graded")
    return sorted(outcomes, key=lambda outcome: outcome.result.student), intake.skipped


def show_outcomes(outcomes: list[Outcome], skipped: list[str]) -> None:
    results = [outcome.result for outcome in outcomes]
    say()
    say_table(["Student", "Automatic", "Written", "Total"], [_row(result) for result in results])
    notes = [f"{o.result.student}: {note}" for o in outcomes for note in o.notes]
    _list("Noticed while grading:", notes)
    _list("Files passed over:", skipped)
    _list(_ATTENTION, _attention(results))
    _list("Not graded, and given no score:", _problems(results))


def export(assignment: Assignment, out: Path) -> None:
    results = read_results(assignment)
    if not results:
        raise CourseError(
            f"There are no grades yet. First run: mvncourse grade {assignment.name} DOWNLOAD"
        )
    if out.exists() and out.suffix.lower() != ".csv":
        raise CourseError(
            f"{out} exists and is not a .csv file. Give --out a name like grades.csv."
        )
    write_csv(assignment, results, out)
    say(f"Wrote {counted(len(results), 'student')} to {short(out)}")
    if unmarked := sum(len(result.unmarked) for result in results):
        say(f"Not yet marked, and counted as 0: {counted(unmarked, 'written answer')}.")
    _list(_ATTENTION, _attention(results))
    _list("Not graded, so their scores are left empty:", _problems(results))


def _row(result: Result) -> list[str]:
    if result.problem:
        return [result.student, "", "", "not graded"]
    written = [mark for mark in result.marks.values() if mark.written]
    marked = f"{sum(m.score or 0 for m in written):g} / {sum(m.points for m in written):g}"
    return [
        result.student,
        f"{result.automatic_score:g} / {result.automatic_points:g}",
        "to mark" if result.unmarked else marked,
        f"{result.score:g} / {result.points:g}",
    ]


def _problems(results: list[Result]) -> list[str]:
    return [f"{result.student}: {result.problem}" for result in results if result.problem]


def _attention(results: list[Result]) -> list[str]:
    return [f"{result.student}: {line}" for result in results for line in result.attention]


def _list(heading: str, lines: list[str]) -> None:
    if lines:
        say()
        say(heading, style="bold")
        for line in lines:
            say(f"  {line}")
