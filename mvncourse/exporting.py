"""`mvncourse export`, for one assignment or for the term."""

from collections import Counter
from pathlib import Path

from autograder.common.errors import CourseError
from autograder.common.storage import write_atomically
from autograder.course.assignment import Assignment
from autograder.course.exports import remember_export
from autograder.course.folder import Course
from autograder.course.roster import add_to_roster
from autograder.export import (
    FilledColumn,
    choose_column,
    columns_for,
    fill_in,
    write_csv,
    write_feedback_zip,
    write_totals,
)
from autograder.feedback import write_feedback
from autograder.lms import read_gradebook
from autograder.lms.gradebook import GradebookFile
from autograder.lms.workbook import WorkbookSheet
from autograder.people import People, roster_file_of, without_removed
from autograder.record.results import ClassResults, StudentResult

from .grading import assignments_with_work, exclusively
from .results import current_results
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
    gradebook = _open_gradebook(into, out)
    if feedback:
        _refuse_to_overwrite(feedback, "--feedback", ".zip")
    with exclusively(assignment.course):
        if into and gradebook:
            file = roster_file_of(gradebook, into.name, assignment.name)
            class_results = _results(assignment, People.of(assignment.course, file))
            chosen = choose_column(gradebook, into.name, assignment.name, column)
            filled = fill_in(gradebook, file, chosen, class_results.results)
            write_atomically(out, gradebook.sheet.to_bytes())
            if gradebook.is_worksheet:  # its groups and times are part of these grades
                add_to_roster(assignment.course, file)
            _show_filled(filled, out)
        else:
            class_results = _results(assignment, People.of(assignment.course))
            write_csv(assignment, class_results, out)
            results = class_results.results
            students = sum(len(result.owners.people) or 1 for result in results)
            say(f"Wrote {counted(students, 'student')} to {short(out)}")
            _show_unmarked(results)
            say_list("Not graded, so their scores are left empty:", problems(results))
        _finish(assignment, class_results)
        if feedback:
            results = class_results.results
            unnamed = write_feedback_zip(assignment, results, feedback)
            say()
            say(f"Packed feedback on {counted(len(results), 'submission')} into {short(feedback)}")
            if unnamed:
                say(f"{unnamed} are named by student: no LMS is known to take those back in bulk.")


def export_term(course: Course, out: Path, into: Path | None) -> None:
    gradebook = _open_gradebook(into, out)
    with exclusively(course):
        if not (assignments := assignments_with_work(course)):
            raise CourseError(
                "There are no grades yet. First run: mvncourse grade ASSIGNMENT DOWNLOAD"
            )
        if into and gradebook:
            _fill_term(assignments, gradebook, into, out)
            return
        people = People.of(course)
        term = {each.name: _results(each, people) for each in assignments}
        students = write_totals(term, without_removed(course, people.everyone), out)
        say(f"Wrote {counted(students, 'student')} and {', '.join(term)} to {short(out)}")
        for assignment in assignments:
            say()
            say(assignment.name, style="bold")
            results = term[assignment.name].results
            say(f"{counted(len(results), 'submission')}.")
            _show_unmarked(results)
            say_list("Not graded, so their totals are left empty:", problems(results))
            _finish(assignment, term[assignment.name])


def _fill_term(
    assignments: list[Assignment], gradebook: GradebookFile, into: Path, out: Path
) -> None:
    if gradebook.is_worksheet:
        raise CourseError(
            f"{into} is the worksheet of one assignment. Name that one, as in: "
            f"{assignments[0].command('export')} --into {into} --out {out}"
        )
    file = roster_file_of(gradebook, into.name, "")
    people = People.of(assignments[0].course, file)
    matches = {each: columns_for(gradebook, each.name) for each in assignments}
    claims = Counter(column.position for columns in matches.values() for column in columns[:1])
    done, left = [], []
    for assignment, columns in matches.items():
        try:
            column = choose_column(gradebook, into.name, assignment.name, None)
            if claims[columns[0].position] > 1:
                raise CourseError(f"The column {column.header!r} fits another assignment too.")
            class_results = _results(assignment, people)
            done.append(
                (assignment, class_results, fill_in(gradebook, file, column, class_results.results))
            )
        except CourseError as error:
            left.append(f"{assignment.name}: {error}")
    if not done:
        raise CourseError(f"No column could be filled. {' '.join(left)}")
    write_atomically(out, gradebook.sheet.to_bytes())
    for assignment, class_results, filled in done:
        _show_filled(filled, out)
        _finish(assignment, class_results)
        say()
    say_list("Not written. Export each of these by its name:", left)


def _results(assignment: Assignment, people: People) -> ClassResults:
    class_results = current_results(assignment, people)
    if not (results := class_results.results):
        raise CourseError(
            f"There are no grades yet. First run: {assignment.command('grade')} DOWNLOAD"
        )
    if all(result.problem for result in results) and any(r.is_outdated for r in results):
        raise CourseError(
            f"{assignment.name} has been released with changes since it was graded, so no score "
            f"holds. First run: {assignment.command('grade')}"
        )
    return class_results


def _finish(assignment: Assignment, class_results: ClassResults) -> None:
    write_feedback(assignment, class_results)
    remember_export(assignment, class_results.grades)
    show_flags(class_results)


def _open_gradebook(into: Path | None, out: Path) -> GradebookFile | None:
    _refuse_to_overwrite(out, "--out", ".csv", ".xlsx", *([into.suffix] if into else []))
    if not into:
        return None
    if into.exists() and out.exists() and out.samefile(into):
        raise CourseError(
            f"--out would replace {into}, which is your way back. Give it a new name."
        )
    gradebook = read_gradebook(into)
    is_workbook = isinstance(gradebook.sheet, WorkbookSheet)
    if is_workbook != (out.suffix.lower() == ".xlsx") and out.suffix.lower() != into.suffix.lower():
        raise CourseError(
            f"--out gets a copy of {into.name}, so give it a name that ends in "
            f"{'.xlsx' if is_workbook else into.suffix or '.csv'}."
        )
    return gradebook


def _refuse_to_overwrite(path: Path, option: str, *suffixes: str) -> None:
    if path.exists() and path.suffix.lower() not in map(str.lower, suffixes):
        raise CourseError(
            f"{path} exists and is not a {suffixes[0]} file. Give {option} a new name."
        )


def _show_filled(filled: FilledColumn, out: Path) -> None:
    column = filled.column
    say(f"Wrote {counted(len(filled.written), 'grade')} into {column.header!r} of {short(out)}")
    if not column.points:
        say("The file does not give that column's points, so the scores are not scaled.")
    elif filled.written and column.points != filled.written[0].points:
        say(f"They are scaled from {filled.written[0].points:g} to {column.points:g} points.")
    _show_unmarked(filled.written)
    say_list("Capped at the maximum, since the import would skip them:", filled.capped)
    say_list("Grades that were there, and have changed:", filled.replaced)
    say_list("Cells left as they were:", filled.kept)
    say_list(
        "Submissions that got no row. Name theirs under [gradebook_ids] in course.toml:",
        filled.unmatched,
    )


def _show_unmarked(results: list[StudentResult]) -> None:
    if unmarked := sum(len(result.unmarked) for result in {id(r): r for r in results}.values()):
        say(f"Not yet marked, and counted as 0: {counted(unmarked, 'written answer')}.")
