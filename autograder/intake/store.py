"""A student's folder in submitted/. Nothing that was ever handed in is deleted."""

from collections.abc import Callable
from itertools import count
from pathlib import Path

from ..common.errors import Ungradable
from ..common.storage import files_under, write_atomically
from ..course.assignment import Assignment
from ..course.receipts import RECEIPT, read_receipt, write_receipt
from ..lms.download import DownloadedFile
from .attempts import MAX_STUDENT_FILES, MAX_STUDENT_MB, Attempt

_EARLIER = ".earlier"
_IGNORED = (".*", "__pycache__", "timestamp.txt")


def read_submitted(assignment: Assignment, student: str) -> dict[str, bytes]:
    folder = assignment.folder("submitted", student)
    listed = files_under(folder, [*_IGNORED, *assignment.course.directory.ignore])
    files = [DownloadedFile.on_disk(path, name, folder) for name, path in listed]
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


def has_earlier_work(assignment: Assignment, student: str) -> bool:
    return (assignment.folder("submitted", student) / _EARLIER).exists()


def make_current(
    assignment: Assignment, student: str, attempt: Attempt, before_change: Callable[[], None]
) -> bool:
    """Store the attempt as the one that counts. If a later one is there, return False instead."""
    folder, stored = assignment.folder("submitted", student), read_receipt(assignment, student)
    new = attempt.receipt
    if stored.lms == new.lms and any(new.order) and stored.order > new.order:
        archive_attempt(assignment, student, attempt)
        return False
    if not _holds(folder, attempt.contents):
        before_change()
        old = [p for p in folder.glob("*") if p.name == RECEIPT or not p.name.startswith(".")]
        if old:
            archive = _new_archive(folder)
            for path in old:
                path.rename(archive / path.name)
        _write(folder, attempt)
    elif stored != new and (new.lms or not stored.lms):
        write_receipt(folder, new)
    return True


def archive_attempt(assignment: Assignment, student: str, attempt: Attempt) -> None:
    folder = assignment.folder("submitted", student)
    if not any(
        _holds(place, attempt.contents) for place in [folder, *folder.glob(f"{_EARLIER}/*")]
    ):
        _write(_new_archive(folder), attempt)


def _holds(folder: Path, contents: dict[str, bytes]) -> bool:
    paths = dict(files_under(folder, _IGNORED))
    return (
        folder.exists()
        and paths.keys() == contents.keys()
        and all(paths[name].read_bytes() == content for name, content in contents.items())
    )


def _new_archive(folder: Path) -> Path:
    candidates = (folder / _EARLIER / str(number) for number in count(1))
    archive = next(archive for archive in candidates if not archive.exists())
    archive.mkdir(parents=True)
    return archive


def _write(folder: Path, attempt: Attempt) -> None:
    write_receipt(folder, attempt.receipt)
    # Notebooks go last, so that half a submission is never taken for a whole one.
    for name in sorted(attempt.contents, key=lambda name: name.endswith(".ipynb")):
        write_atomically(folder / name, attempt.contents[name])
