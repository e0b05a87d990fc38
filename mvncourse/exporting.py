"""`mvncourse export`, for one assignment or for the term."""

from collections import Counter
from pathlib import Path

from autograder.common.errors import CourseError
from autograder.common.storage import write_atomically
from autograder.course.assignment import Assignment
from autograder.course.folder import Course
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
from autograder.ledger import AssignmentBook, Ledger, take_in, write_out
from autograder.ledger.exports import LastExport
from autograder.lms import read_gradebook, system_named
from autograder.lms.gradebook import GradebookFile, GradeColumn
from autograder.lms.workbook import WorkbookSheet
from autograder.people import ClassList, roster_file_of
from autograder.results.values import ClassResults, Status, StudentResult

from .bookkeeping import released_assignments, tell_consequences, working_on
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
    with working_on(assignment.course) as ledger:
        book = take_in(ledger, assignment)
        if into and gradebook:
            chosen = choose_column(gradebook, into.name, assignment.name, column)
            filled = _filled(
                book, gradebook, _learn(ledger, gradebook, into, assignment.name), chosen
            )
        else:
            book.work_out()
            _require_scores(book)
        if feedback:
            _require_notebooks(book)
        write_out(book)
        class_results = book.class_results()
        results = class_results.results
        if into and gradebook:
            write_atomically(out, gradebook.sheet.to_bytes())
            _show_filled(filled, out)
            _warn_of_other_columns(gradebook, [filled])
        else:
            write_csv(assignment, class_results, out)
            students = sum(len(result.owners.people) or 1 for result in results)
            say(f"Wrote {counted(students, 'student')} to {short(out)}")
            _show_unmarked(results)
            say_list("Not graded, so their scores are left empty:", problems(results))
        _finish(book, class_results, filled.people if into else None)
        tell_consequences(ledger, [book])
        if feedback:
            unnamed = write_feedback_zip(assignment, results, feedback)
            say()
            say(f"Packed feedback on {counted(len(results), 'submission')} into {short(feedback)}")
            if unnamed:
                say(f"{unnamed} are named by student: no LMS is known to take those back in bulk.")


def export_term(course: Course, out: Path, into: Path | None) -> None:
    gradebook = _open_gradebook(into, out)
    with working_on(course) as ledger:
        books = [take_in(ledger, assignment) for assignment in released_assignments(course)]
        if into and gradebook:
            _fill_term(ledger, books, gradebook, into, out)
        else:
            _write_totals(ledger, books, out)
        tell_consequences(ledger, books)


def _write_totals(ledger: Ledger, books: list[AssignmentBook], out: Path) -> None:
    for book in books:
        write_out(book)
    books = _with_work(books)
    for book in books:
        _require_scores(book)
    term = {book.assignment.name: book.class_results() for book in books}
    removed = ledger.course.settings.removed_students
    roster = [
        each
        for each in ledger.registry.people.roster
        if not removed or removed.isdisjoint(each.ids)
    ]
    students = write_totals(term, roster, out)
    say(f"Wrote {counted(students, 'student')} and {', '.join(term)} to {short(out)}")
    for book, class_results in zip(books, term.values(), strict=True):
        say()
        say(book.assignment.name, style="bold")
        say(f"{counted(len(class_results.results), 'submission')}.")
        _show_unmarked(class_results.results)
        say_list("Not graded, so their totals are left empty:", problems(class_results.results))
        _finish(book, class_results, None, in_passing=True)


def _fill_term(
    ledger: Ledger, books: list[AssignmentBook], gradebook: GradebookFile, into: Path, out: Path
) -> None:
    if gradebook.is_worksheet:
        raise CourseError(
            f"{into} is the worksheet of one assignment. Name that one, as in: "
            f"mvncourse export ASSIGNMENT --into {into} --out {out}"
        )
    learned = _learn(ledger, gradebook, into, "")
    for book in books:
        book.work_out()
    matches = {each: columns_for(gradebook, each.assignment.name) for each in _with_work(books)}
    claims = Counter(column.position for columns in matches.values() for column in columns[:1])
    done, left = {}, []
    for book, columns in matches.items():
        try:
            column = choose_column(gradebook, into.name, book.assignment.name, None)
            if claims[columns[0].position] > 1:
                raise CourseError(f"The column {column.header!r} fits another assignment too.")
            done[book] = _filled(book, gradebook, learned, column)
        except CourseError as error:
            left.append(f"{book.assignment.name}: {error}")
    if not done:
        raise CourseError(f"No column could be filled. {' '.join(left)}")
    for book in books:
        write_out(book)
    write_atomically(out, gradebook.sheet.to_bytes())
    for book, filled in done.items():
        _show_filled(filled, out)
        _finish(book, book.class_results(), filled.people, in_passing=True)
        say()
    _warn_of_other_columns(gradebook, list(done.values()))
    say_list("Not written. Export each of these by its name:", left)


def _with_work(books: list[AssignmentBook]) -> list[AssignmentBook]:
    if not (with_work := [book for book in books if book.results]):
        raise CourseError("There are no grades yet. First run: mvncourse grade ASSIGNMENT DOWNLOAD")
    return with_work


def _learn(ledger: Ledger, gradebook: GradebookFile, path: Path, assignment: str) -> ClassList:
    """Learn the file's ids. Nothing is committed, so they are gone if it is refused later."""
    # A worksheet's groups and times are part of the grades, and it lists the whole class.
    file = roster_file_of(gradebook, path.name, assignment)
    return ledger.registry.add_list(file, is_roster=gradebook.is_worksheet)


def _filled(
    book: AssignmentBook, gradebook: GradebookFile, learned: ClassList, column: GradeColumn
) -> FilledColumn:
    book.work_out()
    _require_scores(book)
    people = book.ledger.registry.people
    return fill_in(gradebook, learned, people, column, list(book.results.values()))


def _require_scores(book: AssignmentBook) -> None:
    assignment, results = book.assignment, book.results.values()
    if not results:
        raise CourseError(
            f"There are no grades yet. First run: {assignment.command('grade')} DOWNLOAD"
        )
    if all(each.problem for each in results) and any(
        each.status is Status.OUTDATED for each in results
    ):
        raise CourseError(
            f"{assignment.name} has been released with changes since it was graded, so no score "
            f"holds. First run: {assignment.command('grade')}"
        )


def _require_notebooks(book: AssignmentBook) -> None:
    """Refuse to pack feedback that would lack the students' own cells."""
    assignment = book.assignment
    shown = set(assignment.course.students_in("autograded", assignment.name))
    if lacking := [s for s, each in book.results.items() if not each.problem and s not in shown]:
        raise CourseError(
            f"The graded notebooks of {counted(len(lacking), 'student')} are missing, and the "
            f"feedback shows them. First run: {assignment.command('grade')}"
        )


def _finish(
    book: AssignmentBook,
    class_results: ClassResults,
    people: set[int] | None,
    *,
    in_passing: bool = False,
) -> None:
    """Record the export, of these people or of all, and say what is in doubt or has changed."""
    export = LastExport(book)
    moved = [each for each in export.changes() if each.person in export.grades]
    export.replace_with_results(people)
    book.ledger.commit()
    write_feedback(book.assignment, class_results, in_passing=in_passing)
    say_list(
        "Changed since the last export:",
        [str(each) for each in moved if people is None or each.person in people],
    )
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
        "Submissions that got no row. Say whose each is with `mvncourse roster --same ID ID`:",
        filled.unmatched,
    )


def _warn_of_other_columns(gradebook: GradebookFile, filled: list[FilledColumn]) -> None:
    if system_named(gradebook.lms).imports_every_column:
        ours = [each.column for each in filled]
        say_list(
            f"{gradebook.lms} imports these columns too, which undoes any grade given in them "
            "since you exported the file. Unless it is fresh, delete them before the import:",
            [column.header for column in gradebook.columns if column not in ours],
        )


def _show_unmarked(results: list[StudentResult]) -> None:
    if unmarked := sum(len(result.unmarked) for result in {id(r): r for r in results}.values()):
        say(f"Not yet marked, and counted as 0: {counted(unmarked, 'written answer')}.")
