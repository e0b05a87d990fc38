"""`mvncourse changes`, `show` and `forget`."""

import sys

from autograder.common.errors import CourseError
from autograder.course.assignment import Assignment
from autograder.course.folder import Course
from autograder.ledger import AssignmentBook, forgetting, open_ledger, update_books
from autograder.ledger.exports import LastExport
from autograder.people import Alias, Person, question_about
from autograder.results.facts import Attempt, DownloadState
from autograder.results.marks import Mark
from autograder.results.submissions import Submission
from autograder.results.totals import term_lines

from .bookkeeping import all_books, exclusively, refresh_feedback, tell_consequences, working_on
from .terminal import counted, say, say_list

_HOW = {"id": ", linked by an id", "name": ", linked by name alone", "answer": ", as you said"}


def changes(course: Course, name: str | None) -> None:
    """List each score that differs from the last export."""
    assignment = Assignment(course, name) if name else None
    with working_on(course) as ledger:
        books = update_books(ledger, [assignment]) if assignment else all_books(ledger)
        for book in (each for each in books if assignment or each.facts.attempts):
            export = LastExport(book)
            export.untold_changes()  # they are told here
            if changed := export.changes():
                heading = f"{book.assignment.name}: {counted(len(changed), 'score')} changed."
                say_list(heading, list(map(str, changed)))
            else:
                state = (
                    "no score has changed since the export" if export.grades else "not exported yet"
                )
                say(f"{book.assignment.name}: {state}.")
        ledger.commit()


def show(course: Course, student: str) -> None:
    """Print one student's term."""
    with working_on(course) as ledger:
        books = [book for book in all_books(ledger) if book.facts.attempts]
        person = ledger.registry.people.the_one_called(student)
        say(person.label, style="bold")
        for alias in person.aliases:
            say(f"  @{alias.id}: {_described(alias)}{_HOW.get(alias.how, '')}")
        if person.may_be:
            say(f"  {question_about(person, course.program.name)}")
        term = {book.assignment.name: book.class_results() for book in books}
        line = next(each for each in term_lines(term, [person]) if each.person is person)
        for book in books:
            name = book.assignment.name
            result = line.results.get(name)
            say()
            if not result:
                say(line.note(name, term[name]), style="bold")
            else:
                score = result.problem or f"{result.score:g} of {result.points:g}"
                say(f"{name}: {score}", style="bold")
                submission = book.submissions[result.student]
                details = [
                    *([f"In the group {result.owners.group}."] if result.owners.group else []),
                    *(_attempt_line(book, submission, each) for each in submission.attempts),
                    *(
                        _mark_line(book.facts.questions[key].label, m)
                        for key, m in result.marks.items()
                    ),
                    *(
                        [f"Late penalty: {result.penalty:g}. {result.lateness}"]
                        if result.lateness
                        else []
                    ),
                    *(
                        f"Flag: {each.question}{': ' * bool(each.question)}{each.message}"
                        for each in term[name].flags_on(result)
                    ),
                ]
                for detail in details:
                    say(f"  {detail}")
            for change in LastExport(book).changes():
                if change.person == person.key:
                    say(f"  Since the export: {change.before} became {change.now}. {change.reason}")
        say()
        say(
            f"Total: {'not known yet' if line.total is None else format(line.total, 'g')}",
            style="bold",
        )
        tell_consequences(ledger, books)


def forget(course: Course, student: str, *, is_confirmed: bool) -> None:
    """Erase a student from the course folder."""
    with exclusively(course):
        with open_ledger(course) as ledger:
            books = all_books(ledger)
            person = ledger.registry.people.the_one_called(student)
            if not is_confirmed:
                _ask_before_erasing(person, books)
            forgetting.forget(ledger, books, person)
        # The settings may have lost a line.
        with open_ledger(Course(course.folder, course.program)) as ledger:
            books = all_books(ledger)
            refresh_feedback(books)
            say(f"Erased {person.label} from the course folder.")
            say("Your downloads, exports, backups and git's history may still have them.")
            for book in books:
                if any(result.awaits_grading for result in book.results.values()):
                    say(f"Next: {book.assignment.command('grade')}")
            tell_consequences(ledger, books)


def _ask_before_erasing(person: Person, books: list[AssignmentBook]) -> None:
    aliases = {alias.id for alias in person.aliases}
    attempts = sum(
        not aliases.isdisjoint(a.senders) for b in books for a in b.facts.attempts.values()
    )
    say(
        f"This erases {person.label} for good: their ids, {counted(attempts, 'attempt')} and the "
        "marks on them. Work that they shared with a group stays. The copy of the course's earlier "
        "format is deleted too, if there is one."
    )
    if not sys.stdin.isatty():
        raise CourseError("Nothing was erased, since there is no terminal to ask at. Add --yes.")
    try:
        is_sure = input("Type yes to go on: ").strip().casefold() == "yes"
    except EOFError:
        is_sure = False
    if not is_sure:
        raise CourseError("Nothing was erased.")


def _described(alias: Alias) -> str:
    ids = [f"{kind} {each}" for kind, each in alias.ids.items()]
    known = ", ".join(filter(None, [alias.key, alias.name, *ids]))
    source = f"a {alias.system} " if alias.system else "a "
    source += f"download of {alias.assignment}" if alias.is_sender else "list"
    return f"{known}, in {source}"


def _attempt_line(book: AssignmentBook, submission: Submission, attempt: Attempt) -> str:
    download = book.facts.downloads[attempt.download]
    found = "edited in" if attempt.is_edited_by_hand else "found in"
    line = (
        f"Attempt in {download.name}" if download.name else f"Attempt {found} the submitted folder"
    )
    if time := attempt.receipt.time or (attempt.timestamp or "").strip():
        line += f", handed in at {time}"
    if download.state is not DownloadState.LOADED:
        return f"{line}: taken back."
    return f"{line}: {'counts' if attempt.work == submission.attempt.work else 'does not count'}."


def _mark_line(question: str, mark: Mark) -> str:
    score = "unmarked" if mark.score is None else f"{mark.score:g}"
    line = f"{question}: {score} of {mark.points:g}"
    if mark.given and mark.manual.score is not None:
        line += f", given by {mark.given.marker}"
        line += (
            "" if mark.automatic is None or mark.written else f" in the place of {mark.automatic:g}"
        )
    if mark.manual.extra_credit:
        line += f", with {mark.manual.extra_credit:g} of extra credit"
    return f"{line}. {mark.manual.reason}".strip()
