"""Recording a download in the ledger."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field
from pathlib import Path

from ..common.errors import CourseError
from ..common.file_names import looks_like_notebook, safe_file_name
from ..course.assignment import Assignment
from ..course.receipts import Receipt
from ..ledger import AssignmentBook, write_out
from ..lms import PLAIN, read_lms_download, system_named
from ..lms.download import DownloadedFile, DownloadHints, SubmittedFile
from ..people import Answer, People, Person
from ..repair import ReleasedNotebooks
from ..results.facts import Attempt, Download, DownloadState
from .attempts import AttemptFiles, attempts_of, read_attempt
from .unpacking import open_download

#: Fewer notebooks that are of no assignment at all may be their students' own mistakes.
_FEWEST_STRANGERS = 3


@dataclass
class IntakeSummary:
    """What became of every file of a download."""

    lms: str = ""
    students: list[str] = field(default_factory=list)
    taken: int = 0
    #: Checkpoints, practice checks, and what operating systems leave behind.
    litter: int = 0
    superseded: list[str] = field(default_factory=list)
    #: A line for each, with the reason.
    skipped: list[str] = field(default_factory=list)
    was_loaded_before: bool = False
    #: How many students of earlier downloads it lacks, if it has none of them.
    others_not_in_it: int = 0


def load_download(
    book: AssignmentBook, path: Path, *, is_partial: bool = False, student: str = ""
) -> IntakeSummary:
    """Record the download, put its work in place, and commit. With `student`, it is all theirs."""
    assignment, intake = book.assignment, IntakeSummary()
    people = book.ledger.registry.people if student else None
    # An id of this assignment's own downloads comes first, since Moodle's differ in each.
    is_known = (
        people and student not in book.folders and (people.roster or people.aliases_called(student))
    )
    owner = people.the_one_called(student) if people and is_known else None
    with open_download(path) as files:
        entries = _entries(
            book, path, files, intake, _own_id(owner, people) if owner and people else student
        )
        read = _read_attempts(book, entries)
    _refuse_another_assignments(assignment, path, [each for _, each in read])
    attempts = [attempt for attempt, _ in read]
    intake.students = sorted({attempt.student for attempt in attempts})

    if download := _same_download(book, intake.lms, attempts):
        intake.was_loaded_before = True
        book.change_download(download, is_partial=download.is_partial or is_partial)
    else:
        finish_taking_back(book)
        earlier = list(book.facts.attempts.values())
        download = book.add_download(
            Download(path.resolve().name, intake.lms, path.stat().st_mtime, is_partial)
        )
        added = [book.add_attempt(download, each) for each in attempts]
        _join_anonymous_senders(book, earlier, added)
        if owner and added[0].senders[0] != owner.aliases[0].id:
            book.ledger.registry.answer(
                Answer(owner.aliases[0].id, added[0].senders[0], is_same=True)
            )
    own = [each for each in book.facts.attempts.values() if each.download == download.id]
    book.set_removed(own, is_removed=False)
    write_out(book)
    in_it = [
        s for s in book.submissions.values() if any(a.download == download.id for a in s.attempts)
    ]

    if intake.lms and not is_partial and all(s.attempts[0].download == download.id for s in in_it):
        rest = {s.student for s in book.submissions.values() if s.attempt.receipt.lms == intake.lms}
        intake.others_not_in_it = len(rest - {each.student for each in in_it})
    counting = {(a.student, s.attempt.work) for s in in_it for a in s.attempts}
    for attempt, each in read:
        intake.skipped += [f"{entry.file.path} {why}." for entry, why in each.refused]
        if (attempt.student, attempt.work) in counting:
            intake.taken += len(each.stored)
        else:
            intake.superseded += [entry.file.path for entry in each.stored]
    return intake


def take_back_download(book: AssignmentBook) -> Download:
    """Have the last download no longer count, and return it. Its files and marks stay on record.

    If an earlier `undo` did not finish, this returns that download, and takes back no other.
    """
    named = [each for each in book.facts.downloads.values() if each.name]
    if unfinished := next((each for each in named if each.state is DownloadState.UNDOING), None):
        return unfinished
    if not (loaded := [each for each in named if each.state is DownloadState.LOADED]):
        name = book.assignment.name
        raise CourseError(f"{name} has no download on record that could be taken back.")
    book.change_download(loaded[-1], state=DownloadState.UNDOING)
    return loaded[-1]


def finish_taking_back(book: AssignmentBook) -> None:
    """Let the next `undo` take back another download."""
    for download in list(book.facts.downloads.values()):
        if download.state is DownloadState.UNDOING:
            book.change_download(download, state=DownloadState.UNDONE)


def _own_id(person: Person, people: People) -> str:
    """Return an id for their file that no classmate has, though they may be known by name alone."""
    is_shared = sum(each.id == person.id for each in people.by_key.values()) > 1
    return f"{person.id}-{person.aliases[0].id}" if is_shared else person.id


def _read_attempts(
    book: AssignmentBook, entries: list[SubmittedFile]
) -> list[tuple[Attempt, AttemptFiles]]:
    released = ReleasedNotebooks.of(book.assignment)
    by_student = defaultdict(list)
    for entry in entries:
        by_student[entry.student].append(entry)
    read = []
    for student, own in by_student.items():
        *earlier, last = attempts_of(own, released)
        for each in [*earlier, last]:
            files = read_attempt(each, released)
            has_notebook = any(looks_like_notebook(entry.parts[-1]) for entry in each)
            attempt = book.new_attempt(
                student,
                files.receipt,
                files.contents,
                dated=max(entry.file.dated for entry in each),
                has_work=has_notebook and files.belongs_to is None,
                is_superseded=each is not last and system_named(files.receipt.lms).numbers_files,
            )
            files.contents.clear()  # a class's files need not fit into memory
            read.append((attempt, files))
    return read


def _join_anonymous_senders(
    book: AssignmentBook, earlier: list[Attempt], new: list[Attempt]
) -> None:
    """Record that two senders are one where Canvas gives both the same numbered attachment."""
    senders = {(a.receipt.lms, a.receipt.serial, a.work): a for a in earlier if a.receipt.serial}
    for attempt in new:
        other = senders.get((attempt.receipt.lms, attempt.receipt.serial, attempt.work))
        if (
            other
            and other.student != attempt.student
            and not (other.receipt.name and attempt.receipt.name)
        ):
            book.ledger.registry.answer(Answer(other.senders[0], attempt.senders[0], is_same=True))


def _refuse_another_assignments(
    assignment: Assignment, path: Path, attempts: list[AttemptFiles]
) -> None:
    own = sum(each.is_recognised for each in attempts)
    others = Counter(each.belongs_to for each in attempts if each.belongs_to is not None)
    strangers = others.pop("", 0)
    if others.total() > own:
        ((other, count),) = others.most_common(1)
        cause = (
            f"{count} of its {len(attempts)} submissions belong to the assignment {other}. "
            f"If you meant that one, run: {assignment.course.program.name} grade {other} {path}"
        )
    elif not own and strangers >= _FEWEST_STRANGERS:
        cause = "None of its notebooks has this assignment's cells. Is it of another course?"
    else:
        return
    raise CourseError(f"Nothing of {path} was loaded for {assignment.name}. {cause}")


def _same_download(book: AssignmentBook, lms: str, attempts: list[Attempt]) -> Download | None:
    """Return the download on record that has these attempts, so that they say nothing new."""

    def contents(of: list[Attempt], *, with_dates: bool) -> list[str]:
        return sorted(
            repr([a.student, a.work, a.receipt.time, a.receipt.serial, a.receipt.submitters])
            + (a.dated if with_dates else "")
            for a in of
        )

    recorded = defaultdict(list)
    for attempt in book.facts.attempts.values():
        recorded[attempt.download].append(attempt)
    alike = [
        each
        for each in book.facts.downloads.values()
        if each.name and each.lms == lms and each.state is DownloadState.LOADED
    ]
    for each in reversed(alike):
        # Made again after a different one, the same contents say that its changes are gone.
        with_dates = bool(lms) and each is not alike[-1]
        if contents(recorded[each.id], with_dates=with_dates) == contents(
            attempts, with_dates=with_dates
        ):
            return each
    return None


def _entries(
    book: AssignmentBook,
    download: Path,
    every: list[DownloadedFile],
    intake: IntakeSummary,
    student: str,
) -> list[SubmittedFile]:
    assignment = book.assignment
    outside = [file for file in every if file.points_outside]
    files = [file for file in every if not (file.points_outside or file.is_litter)]
    intake.litter = len(every) - len(files) - len(outside)
    intake.skipped = [
        f"{file.path} points outside the download, and was refused." for file in outside
    ]

    name = download.resolve().name if download.is_dir() else download.stem
    hints = DownloadHints(name, assignment.name, assignment.notebooks, book.folders)
    if student:
        entries = [
            SubmittedFile(safe_file_name(student), Receipt(), each.parts, each) for each in files
        ]
    else:
        entries = read_lms_download(files, hints)
    if not entries and not any(looks_like_notebook(file.name) for file in files):
        refused = [
            *intake.skipped,
            *(f"{file.path} {file.refusal}." for file in files if file.refusal),
        ]
        hint = refused[0] if refused else "Is it the right download?"
        raise CourseError(f"{download} holds no .ipynb file that can be used. {hint}")
    entries = entries or PLAIN.read_download(files, hints)
    if not entries:
        raise CourseError(
            f"Nothing in {download} says whose work it is. "
            "Name each notebook, or the folder that it is in, after its student."
        )
    intake.lms = entries[0].receipt.lms
    owned = {id(entry.file) for entry in entries}
    unowned = [file for file in files if id(file) not in owned]
    strays = [file for file in unowned if file.name != system_named(intake.lms).own_file]
    intake.litter += len(unowned) - len(strays)
    intake.skipped += [f"{file.path} names no student." for file in strays]
    return entries
