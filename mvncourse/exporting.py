"""`mvncourse export`."""

from pathlib import Path

from autograder.common.errors import CourseError
from autograder.common.storage import write_atomically
from autograder.course.assignment import Assignment
from autograder.export import FilledGradebook, fill_in, write_csv, write_feedback_zip
from autograder.record.results import StudentResult

from .grading import exclusively
from .results import update_results
from .summary import problems, show_flags
from .terminal import counted, say, say_list, short


def export(
    assignment: Assignment,
    out: Path,
    *,
    into: Path | None = None,
    column: str | None = None,
    feedback: Path | None = None,
) -> None:
    _refuse_to_overwrite(out, "--out", ".csv", *([into.suffix] if into else []))
    if into and into.exists() and out.exists() and out.samefile(into):
        raise CourseError(
            f"--out would replace {into}, which is your way back. Give it a new name."
        )
    if feedback:
        _refuse_to_overwrite(feedback, "--feedback", ".zip")
    with exclusively(assignment.course):
        class_results = update_results(assignment)
        if not (results := class_results.results):
            raise CourseError(
                f"There are no grades yet. First run: mvncourse grade {assignment.name} DOWNLOAD"
            )
        if into:
            aliases = assignment.course.settings.gradebook_ids
            filled = fill_in(into, results, assignment.name, column, aliases)
            write_atomically(out, filled.content)
            _show_filled(filled, out)
        else:
            write_csv(assignment, class_results, out)
            say(f"Wrote {counted(len(results), 'student')} to {short(out)}")
            _show_unmarked(results)
            say_list("Not graded, so their scores are left empty:", problems(results))
        show_flags(class_results)
        if feedback:
            unnamed = write_feedback_zip(assignment, results, feedback)
            say()
            say(f"Packed {counted(len(results), 'feedback page')} into {short(feedback)}")
            if unnamed:
                say(f"{unnamed} are named by student: no LMS is known to take those back in bulk.")


def _refuse_to_overwrite(path: Path, option: str, *suffixes: str) -> None:
    if path.exists() and path.suffix.lower() not in map(str.lower, suffixes):
        raise CourseError(
            f"{path} exists and is not a {suffixes[0]} file. Give {option} a new name."
        )


def _show_filled(filled: FilledGradebook, out: Path) -> None:
    column = filled.column
    say(f"Wrote {counted(len(filled.written), 'grade')} into {column.header!r} of {short(out)}")
    if not column.points:
        say("The file does not give that column's points, so the scores are not scaled.")
    elif filled.written and column.points != filled.written[0].points:
        say(f"They are scaled from {filled.written[0].points:g} to {column.points:g} points.")
    _show_unmarked(filled.written)
    say_list("Grades that were there, and have changed:", filled.replaced)
    say_list("Cells left as they were:", filled.kept)
    say_list(
        "Submissions that got no row. Name theirs under [gradebook_ids] in course.toml:",
        filled.unmatched,
    )


def _show_unmarked(results: list[StudentResult]) -> None:
    if unmarked := sum(len(result.unmarked) for result in results):
        say(f"Not yet marked, and counted as 0: {counted(unmarked, 'written answer')}.")
