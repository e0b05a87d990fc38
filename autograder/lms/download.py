"""The files of a bulk download, before and after it is known whose they are."""

import re
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import IO

from ..checking.practice import PACKAGE
from ..common.errors import Ungradable, describe_error
from ..common.file_names import looks_like_notebook
from ..course.receipts import Receipt

MAX_FILE_MB = 100
MAX_STUDENT_MB, MAX_STUDENT_FILES = 200, 2000
_LITTER = {"__MACOSX", "__pycache__", "Thumbs.db", "desktop.ini", PACKAGE}


@dataclass(frozen=True)
class DownloadedFile:
    """A file of a download. `parts` is its path there, where an inner zip counts as a folder."""

    parts: tuple[str, ...]
    open: Callable[[], IO[bytes]]
    size: int
    #: Why it will not be read.
    refusal: str = ""
    #: When the download says that it was last changed, in ISO format.
    dated: str = ""

    @classmethod
    def on_disk(cls, path: Path, name: str, folder: Path) -> "DownloadedFile":
        """Describe a file, and refuse a link that leads out of `folder`, say to the solutions."""
        parts, opener = tuple(name.split("/")), lambda: path.open("rb")
        if path.is_symlink() and not path.resolve().is_relative_to(folder.resolve()):
            return cls(parts, opener, 0, "is a link to outside its folder")
        if not path.is_file():
            return cls(parts, opener, 0, "is not an ordinary file")
        status = path.stat()
        dated = datetime.fromtimestamp(status.st_mtime).isoformat(timespec="seconds")
        return cls(parts, opener, status.st_size, dated=dated)

    @property
    def name(self) -> str:
        return self.parts[-1]

    @property
    def path(self) -> str:
        return "/".join(self.parts)

    @property
    def is_litter(self) -> bool:
        return any(
            part in _LITTER or (part.startswith(".") and part != "..") for part in self.parts
        )

    @property
    def points_outside(self) -> bool:
        return ".." in self.parts or not self.parts[0] or self.parts[0][1:] == ":"

    def read(self) -> bytes:
        if self.refusal or self.size > MAX_FILE_MB * 2**20:
            raise Ungradable(self.refusal or f"is larger than {MAX_FILE_MB} MB")
        try:
            with self.open() as file:
                return file.read(self.size + 1)
        except Exception as error:  # each decompressor has errors of its own
            raise Ungradable(f"could not be read ({describe_error(error)})") from error


@dataclass(frozen=True)
class SubmittedFile:
    """A file of a known student. `parts` is its path as they named it."""

    student: str
    receipt: Receipt
    parts: tuple[str, ...]
    file: DownloadedFile


@dataclass(frozen=True)
class DownloadHints:
    """What may settle a name that can be read in several ways."""

    download_name: str
    assignment: str
    notebooks: Sequence[str]
    known_students: Collection[str]


@dataclass(frozen=True)
class NameMatch:
    """A file that a system has named. `parts` is what remains of its path: the student's own."""

    match: re.Match[str]
    file: DownloadedFile
    parts: tuple[str, ...]


def match_names(pattern: re.Pattern[str], files: list[DownloadedFile]) -> list[NameMatch]:
    """Return the files that `pattern` names, or none unless they hold half of the notebooks.

    The pattern's group ``file`` is the student's own name for the file, if the system keeps it.
    """
    matches = [match for file in files if (match := _match_name(pattern, file))]
    notebooks = sum(looks_like_notebook(file.name) for file in files)
    matched_notebooks = sum(looks_like_notebook(each.file.name) for each in matches)
    return matches if 2 * matched_notebooks >= notebooks else []


def _match_name(pattern: re.Pattern[str], file: DownloadedFile) -> NameMatch | None:
    for position, part in enumerate(file.parts):
        if match := pattern.fullmatch(part):
            own_parts = file.parts[position + 1 :]
            if match["file"]:
                own_parts = (match["file"], *own_parts)
            return NameMatch(match, file, own_parts or (part,))
    return None
