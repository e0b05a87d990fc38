"""The submitted folder. It shows the attempts that count, for nbgrader and for the instructor."""

import os
import shutil
from contextlib import suppress
from pathlib import Path

from ..common.errors import Ungradable
from ..common.hashing import fingerprint
from ..common.storage import files_under, write_atomically
from ..course.assignment import Assignment
from ..course.folder import Step
from ..lms.download import MAX_STUDENT_FILES, MAX_STUDENT_MB, DownloadedFile
from ..results.facts import Attempt
from .book import AssignmentBook
from .connection import now
from .facts import Folder, FolderState
from .nbgrader_rows import delete_rows
from .tables import FOLDERS, SUBMISSIONS

_LITTER = (".*", "__pycache__")


def read_folder(folder: Path) -> dict[str, bytes]:
    """Return a student's files by name. Raise `Ungradable` if they cannot all be had."""
    files = [
        DownloadedFile.on_disk(path, name, folder) for name, path in files_under(folder, _LITTER)
    ]
    if len(files) > MAX_STUDENT_FILES or sum(f.size for f in files) > MAX_STUDENT_MB * 2**20:
        raise Ungradable(
            f"It has more than {MAX_STUDENT_FILES} files or {MAX_STUDENT_MB} MB. "
            "Take what is not needed out of the student's submitted folder."
        )
    contents = {}
    for file in files:
        try:
            contents[file.path] = file.read()
        except Ungradable as fault:
            raise Ungradable(f"{file.path} {fault}. Take it out of the submitted folder.") from None
    return contents


def signature_of(folder: str | Path) -> str:
    """Return a hash of the names, sizes and times of the files, which any edit changes."""
    entries, waiting = [], [folder]
    while waiting:
        with suppress(FileNotFoundError, NotADirectoryError), os.scandir(waiting.pop()) as listing:
            for entry in listing:
                if entry.name.startswith(".") or entry.name == "__pycache__":
                    continue
                if entry.is_dir(follow_symlinks=False):
                    waiting.append(entry.path)
                else:
                    status = entry.stat(follow_symlinks=False)
                    entries.append(
                        (entry.name, status.st_size, status.st_mtime_ns, status.st_ctime_ns)
                    )
    return fingerprint(ascii(sorted(entries)))[:16]


def write_folders(book: AssignmentBook) -> None:
    """Put each attempt that counts in its place, and take away the others. This commits.

    The ledger says first which folders are about to change, so a run that is stopped halfway is not
    taken for an edit by hand.
    """
    attempts = book.facts.attempts
    wanted = {student: each.attempt for student, each in book.submissions.items()}
    changed = []
    for student in sorted(wanted.keys() | book.folders.keys()):
        folder, attempt = book.folders.get(student) or Folder(student, None), wanted.get(student)
        placed = attempts.get(folder.attempt or 0)
        if attempt is None or placed is None or placed.files != attempt.files:
            folder.state = FolderState.PENDING
            _set_aside_unread_files(book.assignment, student, placed)
            # They show another attempt, and would be taken for this one's.
            remove_folders(book.assignment, student, "autograded", "feedback")
        if placed is not attempt or attempt is None:
            folder.attempt = attempt.id if attempt else None
            changed.append(folder)
    book.save_folders(changed)
    book.ledger.commit()

    pending = [each for each in book.folders.values() if each.state is FolderState.PENDING]
    for folder in pending:
        if folder.attempt:
            _place(book, folder, attempts[folder.attempt])
        else:
            _withdraw(book, folder)
    book.save_folders(each for each in pending if each.attempt)
    book.ledger.commit()


def remove_folders(assignment: Assignment, student: str, *steps: Step) -> None:
    for step in steps:
        if (folder := assignment.folder(step, student)).exists():
            shutil.rmtree(folder)
            with suppress(OSError):  # it holds other assignments, or other students
                if folder.parent.name == student:
                    folder.parent.rmdir()


def _place(book: AssignmentBook, folder: Folder, attempt: Attempt) -> None:
    path, contents = (
        book.assignment.folder("submitted", folder.student),
        book.ledger.files.read(attempt),
    )
    remove_folders(book.assignment, folder.student, "submitted")
    path.mkdir(parents=True)
    # Notebooks go last, so that nbgrader never takes half a submission for a whole one.
    for name in sorted(contents, key=lambda name: name.endswith(".ipynb")):
        write_atomically(path / name, contents[name])
    folder.state, folder.signature = FolderState.PLACED, signature_of(path)


def _withdraw(book: AssignmentBook, folder: Folder) -> None:
    remove_folders(book.assignment, folder.student, "submitted")
    is_theirs = SUBMISSIONS.c.student_id == folder.student
    delete_rows(book.ledger, is_theirs & (SUBMISSIONS.c.assignment_id == book.cells.id))
    book.ledger.remove(FOLDERS, [folder.id])
    del book.folders[folder.student]


def _set_aside_unread_files(assignment: Assignment, student: str, placed: Attempt | None) -> None:
    """Keep what was put into the folder by hand and could not be stored, before it is replaced."""
    folder = assignment.folder("submitted", student)
    if placed and not placed.files and folder.exists() and any(folder.iterdir()):
        target = (
            assignment.course.history
            / "unread"
            / student
            / f"{assignment.name} {now()[:19].replace(':', '')}"
        )
        target.parent.mkdir(parents=True, exist_ok=True)
        shutil.move(folder, target)
