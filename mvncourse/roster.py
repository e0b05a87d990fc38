"""`mvncourse roster`."""

from collections import Counter
from dataclasses import replace
from itertools import product
from pathlib import Path

from autograder.common.errors import CourseError
from autograder.common.names import name_key
from autograder.course.assignment import Assignment
from autograder.course.folder import Course
from autograder.course.roster import RosterFile
from autograder.ledger import AssignmentBook, Ledger, take_in, write_out
from autograder.ledger.exports import LastExport
from autograder.lms import system_named
from autograder.people import Alias, Answer, People, question_about, read_roster_file
from autograder.people.directory import with_handles

from .bookkeeping import released_assignments, tell_consequences, working_on
from .terminal import counted, say, say_list


def learn(course: Course, path: Path, names: list[str]) -> None:
    """Learn the file, as that of each assignment named, or of the one that its times are of."""
    read = read_roster_file(path)
    names = [Assignment(course, name).name for name in names]
    with working_on(course) as ledger:
        books = _books_as_they_are(ledger)
        files = [replace(read, assignment=name) for name in names or [_assignment_of(read, books)]]
        exported = [
            b for b in books if read.has_groups and not files[0].assignment and LastExport(b).grades
        ]
        groups_before = list(map(_groups_in, exported))
        for file in files:
            ledger.registry.add_list(file)
        for book, before in zip(exported, groups_before, strict=True):
            # Next week's groups must not be put on grades that have been exported.
            if not before.items() <= _groups_in(book).items():
                raise CourseError(
                    f"{book.assignment.name} was exported with other groups than those of "
                    f"{read.name}. Name the assignment that these are for with --assignment."
                )
        for file in files:
            _show_file(file)
        _follow(ledger, books)


def remove(course: Course, name: str) -> None:
    """Forget each list that was learned from a file of this name."""
    with working_on(course) as ledger:
        books, lists = _books_as_they_are(ledger), ledger.registry.people.lists
        if not (named := [each for each in lists if each.name == Path(name).name]):
            known = ", ".join(dict.fromkeys(each.name for each in lists)) or "none"
            raise CourseError(f"No list was learned from a file called {name}. There are: {known}.")
        ledger.registry.remove_lists(named)
        say(f"Forgot {named[0].name}.")
        _follow(ledger, books)


def answer(course: Course, first: str, second: str, *, is_same: bool) -> None:
    """Record that two ids are one student's, or that they are two students'."""
    with working_on(course) as ledger:
        books = _books_as_they_are(ledger)
        one, other = _the_pair(ledger.registry.people, first, second, is_same)
        ledger.registry.answer(Answer(one.id, other.id, is_same))
        say(f"{one.label} and {other.label} are {'one student' if is_same else 'two students'}.")
        _follow(ledger, books)


def _books_as_they_are(ledger: Ledger) -> list[AssignmentBook]:
    books = [take_in(ledger, assignment) for assignment in released_assignments(ledger.course)]
    return [book for book in books if book.facts.attempts]


def _the_pair(people: People, first: str, second: str, is_same: bool) -> tuple[Alias, Alias]:
    """Return the aliases that are meant. Of several pairs, it is the one that is in question."""
    people.called(first), people.called(second)
    ones, others = people.aliases_called(first), people.aliases_called(second)
    # An alias that has both ids cannot be parted from itself.
    ones, others = (
        [a for a in ones if a not in others] or ones,
        [a for a in others if a not in ones] or others,
    )
    pairs = {
        frozenset((people.of(a.id), people.of(b.id))): (a, b)
        for a, b in reversed(list(product(ones, others)))
        if a is not b
    }
    in_question = [key for key in pairs if any(other in one.may_be for one in key for other in key)]
    would_change = [key for key in pairs if (len(key) == 2) == is_same]
    meant = in_question or would_change or list(pairs)
    if not meant:
        raise CourseError(f"{first} and {second} stand in one row or download. Mend that file.")
    if len(meant) > 1:
        everyone = dict.fromkeys(person for key in meant for person in key)
        raise CourseError(f"That fits several students. Give two of: {with_handles(everyone)}.")
    return pairs[meant[0]]


def _assignment_of(file: RosterFile, books: list[AssignmentBook]) -> str:
    """Return the assignment that the file is of. A file without times or numbers may be of all."""
    if system_named(file.lms).renumbers_students:
        listed = {
            (row.key, name_key(name)) for row in file.rows for name in (row.name, row.group, "")
        }
        fitting = [
            book.assignment.name
            for book in books
            if any(
                (a.student, name_key(a.receipt.name)) in listed
                for a in book.facts.attempts.values()
                if a.receipt.lms == file.lms
            )
        ]
        # With none, Moodle's own numbers will tell once their download is here.
        if not fitting or (len(fitting) > 1 and not file.has_times):
            return ""
    elif file.has_times:
        fitting = [book.assignment.name for book in books]
    else:
        return ""
    named = [name for name in fitting if name.casefold() in file.name.casefold()]
    if len(named or fitting) != 1:
        raise CourseError(
            f"{file.name} has times of handing in, and it is not sure of which assignment. "
            "Name that with --assignment."
        )
    return (named or fitting)[0]


def _groups_in(book: AssignmentBook) -> dict[str, set[int]]:
    book.work_out()
    owners = {student: each.owners for student, each in book.submissions.items()}
    return {s: {person.key for person in each.people} for s, each in owners.items() if each.group}


def _show_file(file: RosterFile) -> None:
    contents = [counted(len(file.rows), "row")]
    if file.has_groups and not file.lms:
        sizes = Counter(Counter(row.group for row in file.rows if row.group).values())
        contents += [
            f"{counted(count, 'group')} of {size}" for size, count in sorted(sizes.items())
        ]
    if file.has_times:
        contents.append("times of handing in")
    source = f", from {file.lms}" if file.lms else ""
    scope = f", for {file.assignment}" if file.assignment else ""
    say(f"Learned {file.name}{source}{scope}: {', '.join(contents)}.")
    if file.has_groups and not file.lms:
        say_list(
            "In no group. If that is wrong, write the group in each row, with no merged cells:",
            [row.name or next(iter(row.ids.values())) for row in file.rows if not row.group],
        )


def _follow(ledger: Ledger, books: list[AssignmentBook]) -> None:
    """Have each assignment follow what is now known of the people, and say where it stands."""
    people, doubts = ledger.registry.people, dict[str, None]()
    say(f"The class has {counted(len(people.roster), 'student')}.")
    for book in books:
        write_out(book)
        results = book.class_results().results
        known = [each for each in results if any(p.is_on_roster for p in each.owners.people)]
        groups = sum(bool(result.owners.group) for result in known)
        shared = f", of which {groups} of a group" if groups else ""
        say()
        say(
            f"{book.assignment.name}: {len(known)} of {len(results)} submissions "
            f"have an owner{shared}."
        )
        strangers = [
            r
            for r in results
            if not any(p.is_on_roster for p in r.owners.people) and not r.owners.doubt
        ]
        say_list(
            "Nobody on the roster:", [each.label for each in strangers] if people.roster else []
        )
        doubts |= dict.fromkeys(
            flag.message for each in results for flag in each.flags if flag.kind == "person"
        )
        if any(result.awaits_grading for result in results):
            say(f"Next: {book.assignment.command('grade')}")
    doubts |= dict.fromkeys(
        question_about(each, ledger.course.program.name) for each in people.in_question
    )
    say_list("Open questions:", list(doubts))
    tell_consequences(ledger, books)
