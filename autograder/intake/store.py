"""A student's folder in submitted/. Nothing that was ever handed in is deleted."""

import shutil
from contextlib import suppress
from itertools import count
from pathlib import Path

from ..common.errors import Ungradable
from ..common.storage import files_under, write_atomically
from ..course.assignment import Assignment
from ..course.downloads import TIMESTAMP
from ..course.receipts import RECEIPT, Receipt, write_receipt
from ..lms.download import DownloadedFile
from .attempts import MAX_STUDENT_FILES, MAX_STUDENT_MB

_EARLIER = ".earlier"
_UNFINISHED = ".unfinished"
_LITTER = (".*", "__pycache__")


def read_submitted(assignment: Assignment, student: str) -> dict[str, bytes]:
    """Return the files to grade."""
    ignore = [TIMESTAMP, *assignment.course.directory.ignore]
    return read_folder(assignment.folder("submitted", student), *ignore)


def read_folder(folder: Path, *ignore: str) -> dict[str, bytes]:
    listed = files_under(folder, [*_LITTER, *ignore])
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


def earlier_folders(folder: Path) -> list[Path]:
    numbered = (path for path in folder.glob(f"{_EARLIER}/*") if path.name.isdecimal())
    return sorted(numbered, key=lambda path: int(path.name))


def is_unfinished(folder: Path) -> bool:
    """Tell whether a run was stopped while it replaced these files."""
    return (folder / _UNFINISHED).exists()


def make_current(folder: Path, contents: dict[str, bytes], receipt: Receipt) -> None:
    old = [p for p in folder.glob("*") if p.name == RECEIPT or not p.name.startswith(".")]
    write_atomically(folder / _UNFINISHED, b"")
    if old:
        archive = _new_folder_in(folder / _EARLIER)
        for path in old:
            path.rename(archive / path.name)
    _write(folder, contents, receipt)
    (folder / _UNFINISHED).unlink()


def archive_attempt(folder: Path, contents: dict[str, bytes], receipt: Receipt) -> None:
    if not any(holds(place, contents) for place in [folder, *earlier_folders(folder)]):
        _write(_new_folder_in(folder / _EARLIER), contents, receipt)


def withdraw(assignment: Assignment, student: str) -> None:
    """Move the student's folder into the history, and take back their feedback."""
    folder = assignment.folder("submitted", student)
    shutil.rmtree(assignment.folder("feedback", student), ignore_errors=True)
    shutil.move(folder, _new_folder_in(assignment.history / "withdrawn") / student)
    with suppress(OSError):
        folder.parent.rmdir()


def holds(folder: Path, contents: dict[str, bytes]) -> bool:
    with suppress(Ungradable):
        work = {name: content for name, content in contents.items() if name != TIMESTAMP}
        return folder.exists() and read_folder(folder, TIMESTAMP) == work
    return False


def _new_folder_in(parent: Path) -> Path:
    candidates = (parent / str(number) for number in count(1))
    folder = next(folder for folder in candidates if not folder.exists())
    folder.mkdir(parents=True)
    return folder


def _write(folder: Path, contents: dict[str, bytes], receipt: Receipt) -> None:
    # Notebooks go last, so that half a submission is never taken for a whole one.
    for name in sorted(contents, key=lambda name: name.endswith(".ipynb")):
        write_atomically(folder / name, contents[name])
    write_receipt(folder, receipt)
