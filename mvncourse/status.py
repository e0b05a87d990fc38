"""`mvncourse status`: the term at a glance."""

from dataclasses import dataclass, field

from autograder.common.errors import CourseError
from autograder.course.assignment import Assignment, assignment_names
from autograder.course.folder import Course
from autograder.course.releases import read_releases, source_fingerprint
from autograder.feedback import report_path
from autograder.ledger import AssignmentBook, Ledger, take_in, write_out
from autograder.ledger.exports import LastExport
from autograder.people import question_about
from autograder.release import is_released, stray_notebooks

from .bookkeeping import tell_consequences, working_on
from .terminal import counted, say, say_list, short
from .upgrading import open_conflicts


@dataclass
class _Standing:
    state: str
    next_command: str = ""
    needs: list[str] = field(default_factory=list)


def status(course: Course) -> None:
    if course.has_gradebook():
        with working_on(course) as ledger:
            _show(course, ledger)
    else:
        _show(course, None)
    for path in open_conflicts(course.folder.parent):
        say(f"An upgrade left a conflict. Look at {short(path)}, and then delete it.")


def _show(course: Course, ledger: Ledger | None) -> None:
    assignments = [Assignment(course, name) for name in assignment_names(course)]
    books = {a: take_in(ledger, a) for a in assignments if ledger and a.notebooks_in_gradebook()}
    size = len(ledger.registry.people.roster) if ledger else 0
    roster = f"{counted(size, 'student')} on the roster" if size else "no roster"
    say(f"{course.settings.title or course.folder.resolve().name}, {roster}.")
    for book in books.values():
        write_out(book)
    for assignment in assignments:
        try:
            standing = _standing(assignment, books.get(assignment))
        except CourseError as error:
            standing = _Standing("cannot be read", needs=[str(error)])
        say()
        say(f"{assignment.name}: {standing.state}", style="bold")
        for line in standing.needs:
            say(f"  {line}")
        if standing.next_command:
            say(f"  Next: {standing.next_command}")
    if ledger:
        questions = [
            question_about(each, course.program.name) for each in ledger.registry.people.in_question
        ]
        questions += [
            flag.message
            for book in books.values()
            for result in book.results.values()
            for flag in result.flags
            if flag.kind == "person"
        ]
        say_list("Open questions:", list(dict.fromkeys(questions)))
        tell_consequences(ledger, list(books.values()))


def _standing(assignment: Assignment, book: AssignmentBook | None) -> _Standing:
    is_whole = is_released(assignment)
    if not is_whole and not (book and book.results):
        return _Standing("not released", assignment.command("release"))
    standing = _Standing("released, and no work yet", f"{assignment.command('grade')} DOWNLOAD")
    if book and book.results:
        standing = _standing_of_work(book)
    source = next((each.source for each in reversed(read_releases(assignment))), "")
    if not is_whole or source not in ("", source_fingerprint(assignment)):
        standing.needs.append("The source notebook has changes that are not released.")
        standing.next_command = assignment.command("release")
    standing.needs += stray_notebooks(assignment)
    return standing


def _standing_of_work(book: AssignmentBook) -> _Standing:
    assignment, class_results, export = book.assignment, book.class_results(), LastExport(book)
    results, exported, changed = class_results.results, export.grades, len(export.changes())
    waiting = sum(result.awaits_grading for result in results)
    ungradable = sum(bool(result.problem) for result in results) - waiting
    unmarked = sum(mark.needs_marking for result in results for mark in result.marks.values())
    flags = len(class_results.flag_lines) + sum(
        len(result.flag_lines) for result in results if result.flags
    )
    report, listing = short(report_path(assignment)), assignment.command("changes")

    needs = {
        f"{counted(waiting, 'submission')} to grade.": waiting,
        f"{counted(ungradable, 'submission')} could not be graded. See {report}": ungradable,
        f"{counted(unmarked, 'written answer')} to mark.": unmarked,
        f"{counted(flags, 'flag')} to look into. See {report}": flags,
        f"{counted(changed, 'grade')} changed since the export. See {listing}": changed,
    }
    graded = f"{len(results) - waiting - ungradable} of {len(results)} graded"
    standing = _Standing(graded, needs=[line for line, count in needs.items() if count])
    if waiting or unmarked:
        standing.next_command = assignment.command("grade" if waiting else "mark")
    elif changed or not exported:
        standing.next_command = f"{assignment.command('export')} --out grades.csv"
    if exported and not changed:
        standing.state += ", and exported"
    return standing
