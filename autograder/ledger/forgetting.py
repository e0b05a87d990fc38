"""Erasing a student from the course folder: their names, ids, work and marks."""

import shutil
from dataclasses import replace

import tomlkit
from sqlalchemy import column, delete, select, table

from ..checking.personal import normalize_student_id
from ..common.file_names import safe_file_name
from ..common.storage import write_atomically
from ..course.folder import Course
from ..course.toml_file import read_toml_text
from ..people import Person
from ..results.facts import Attempt
from .book import AssignmentBook
from .facts import FolderState
from .ledger import Ledger
from .migration import OLD_FORMAT_FOLDER
from .nbgrader_rows import delete_rows
from .submitted import remove_folders
from .tables import (
    ATTEMPTS,
    DOWNLOADS,
    EXPORTS,
    EXTENSIONS,
    FOLDERS,
    GRADINGS,
    MARKS,
    STUDENTS,
    SUBMISSIONS,
)


def forget(ledger: Ledger, books: list[AssignmentBook], person: Person) -> None:
    """Erase the person, and commit. Work that they shared with others stays, as the others'.

    Their aliases go last, so a run that is stopped can be repeated. The books are then out of date.
    """
    aliases = {alias.id for alias in person.aliases}
    ids = person.ids | {
        normalize_student_id(alias.key) for alias in person.aliases if alias.key_lasts
    }
    folders = {book: _folders_of(book, person) for book in books}
    partners = {
        book.assignment.name: other.id
        for book in books
        for each in book.submissions.values()
        for other in each.owners.people
        if other is not person and person in each.owners.people
    }
    for book, students in folders.items():
        for student in students:
            book.folders[student].state = FolderState.PENDING
        book.save_folders(book.folders[student] for student in students)
    ledger.commit()

    for book, students in folders.items():
        for student in students:
            remove_folders(book.assignment, student, "submitted", "autograded", "feedback")
            shutil.rmtree(ledger.course.history / "unread" / student, ignore_errors=True)
        _forget_in(book, person, students)
    for folder in (ledger.course.history / OLD_FORMAT_FOLDER, ledger.course.folder / "reports"):
        shutil.rmtree(folder, ignore_errors=True)
    _forget_in_settings(ledger.course, ids, partners)
    _forget_in_nbgrader(
        ledger, ids, {student for students in folders.values() for student in students}
    )
    ledger.write(delete(EXPORTS).filter_by(person=person.key))
    ledger.registry.remove_person(aliases)
    ledger.registry.people  # noqa: B018, since linking takes the person's own row away
    ledger.files.remove_all_but(
        {each for (files,) in ledger.read(select(ATTEMPTS.c.files)) for each in files.values()}
    )
    ledger.commit()
    ledger.wipe_free_space()


def _folders_of(book: AssignmentBook, person: Person) -> list[str]:
    """Return the folders that have an attempt which the person handed in, or its id."""
    aliases = {alias.id for alias in person.aliases}
    return [
        student
        for student, submission in book.submissions.items()
        if person in submission.senders
        and any(
            each is submission.attempt or each.student == student
            for each in submission.attempts
            if not aliases.isdisjoint(each.senders)
        )
    ]


def _forget_in(book: AssignmentBook, person: Person, students: list[str]) -> None:
    ledger, aliases = book.ledger, {alias.id for alias in person.aliases}
    theirs = [each for each in book.facts.attempts.values() if not aliases.isdisjoint(each.senders)]
    shared = {each.id: _without(book, each, person) for each in theirs}
    gone = [each for each in theirs if not shared[each.id]]
    for attempt in gone:
        for dependent in (MARKS, EXTENSIONS):
            ledger.write(delete(dependent).filter_by(attempt=attempt.id))
        del book.facts.attempts[attempt.id]
    ledger.remove(ATTEMPTS, [each.id for each in gone])
    for attempt in filter(None, shared.values()):
        book.change_attempt(attempt)

    # A download of one file is named after its student.
    left = {each.download for each in book.facts.attempts.values()}
    ledger.remove(DOWNLOADS, {each.download for each in gone} - left)
    names = {*students, *(each.student for each in theirs)} - (book.folders.keys() - students)
    gradings = [each for each in book.facts.gradings.values() if each.student in names]
    ledger.remove(GRADINGS, [each.id for each in gradings])
    ledger.remove(FOLDERS, [book.folders[student].id for student in students])
    delete_rows(
        ledger,
        (SUBMISSIONS.c.assignment_id == book.cells.id) & SUBMISSIONS.c.student_id.in_(students),
    )


def _without(book: AssignmentBook, attempt: Attempt, person: Person) -> Attempt | None:
    """Return the attempt as that of the others who share it, or None if nobody does."""
    people, receipt = book.ledger.registry.people, attempt.receipt
    if len(attempt.senders) > 1:
        listed = zip(attempt.senders, receipt.submitters, strict=True)
        submitters = [who for alias, who in listed if people.of(alias) is not person]
        name = ", ".join(each.get("name", "") for each in submitters)
        first = submitters[0].get("sid") or submitters[0].get("email") or name
        return replace(
            attempt,
            student=safe_file_name(first),
            receipt=replace(receipt, name=name, submitters=submitters),
        )
    owners = (each.owners.people for each in book.submissions.values() if attempt in each.attempts)
    if not (others := [each for group in owners for each in group if each is not person]):
        return None
    # It stays the LMS's attempt, so that it keeps its place among the group's others.
    sender, heir = people.aliases[attempt.senders[0]], others[0]
    keys = (each.key for each in heir.aliases if each.system == receipt.lms and each.key_lasts)
    name = receipt.name if sender.is_group else ""
    kept = replace(receipt, name=name, feedback_name="", possible_ids=[], notes=[])
    return replace(attempt, student=safe_file_name(next(keys, "") or heir.id), receipt=kept)


def _forget_in_nbgrader(ledger: Ledger, ids: frozenset[str], folders: set[str]) -> None:
    """Delete their student rows, and their entries in the log of format 1."""
    in_use = {student for (student,) in ledger.read(select(FOLDERS.c.student))}
    known = [row.id for row in ledger.rows_of(STUDENTS)]
    theirs = [
        s for s in known if (s in folders or normalize_student_id(s) in ids) and s not in in_use
    ]
    delete_rows(ledger, SUBMISSIONS.c.student_id.in_(theirs))
    ledger.remove(STUDENTS, theirs)
    if ledger.has_table("marking_log"):  # it was all taken into the ledger
        ledger.write(delete(table("marking_log", column("id"))))


def _forget_in_settings(course: Course, ids: frozenset[str], partners: dict[str, str]) -> None:
    """Take their ids out. An extension that their group had goes to the partner of that week."""
    if not (path := course.folder / "course.toml").exists():
        return
    document = tomlkit.parse(text := read_toml_text(path))

    def is_theirs(student: object) -> bool:
        return normalize_student_id(str(student)) in ids

    for name, assignment in document.get("assignments", {}).items():
        extensions = assignment.get("extensions", {})
        for student in list(filter(is_theirs, extensions)):
            due = extensions.pop(student)
            if name in partners:
                extensions.setdefault(partners[name], due)
    stated = document.get("gradebook_ids", {})
    for student in [each for each in stated if is_theirs(each) or is_theirs(stated[each])]:
        del stated[student]
    removed = document.get("course", {}).get("removed_students", [])
    if isinstance(removed, list):
        for student in list(filter(is_theirs, removed)):
            removed.remove(student)
    elif is_theirs(removed):
        del document["course"]["removed_students"]
    if (changed := tomlkit.dumps(document)) != text:
        write_atomically(path, changed.encode())
