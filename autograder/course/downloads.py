"""The downloads that an assignment was given, each with its attempts and their files."""

import hashlib
import json
from collections.abc import Mapping
from dataclasses import asdict, dataclass
from pathlib import Path

from ..common.errors import CourseError
from ..common.storage import known_fields, numbered_files, read_record, write_atomically, write_json
from .assignment import Assignment
from .receipts import Receipt

TIMESTAMP = "timestamp.txt"


@dataclass(frozen=True)
class Attempt:
    student: str
    receipt: Receipt
    #: The hash of each file, by its name in the student's folder.
    files: dict[str, str]
    #: The date of its newest file in the download, in ISO format.
    dated: str = ""
    #: Whether it holds a notebook that may be this assignment's.
    has_work: bool = True
    #: Whether its own download has a later version of its files.
    is_superseded: bool = False
    is_edited_by_hand: bool = False

    @property
    def content(self) -> str:
        """A hash of the work itself."""
        return digest_of({name: each for name, each in self.files.items() if name != TIMESTAMP})


@dataclass(frozen=True)
class Download:
    number: int
    #: The name of its file. It is empty for work that was found in the submitted folder.
    name: str
    attempts: list[Attempt]
    lms: str = ""
    #: When its file was last written, in seconds.
    saved: float = 0
    #: Whether the instructor has said that it holds only part of the class.
    is_partial: bool = False


def digest_of(files: Mapping[str, str]) -> str:
    return hashlib.sha256(json.dumps(sorted(files.items())).encode()).hexdigest()


def hashes_of(contents: Mapping[str, bytes]) -> dict[str, str]:
    return {name: hashlib.sha256(content).hexdigest() for name, content in contents.items()}


def has_downloads(assignment: Assignment) -> bool:
    return (assignment.history / "downloads").exists()


class DownloadLog:
    def __init__(self, assignment: Assignment) -> None:
        self._course, self._files = assignment.course, assignment.history / "files"
        self._folder = assignment.history / "downloads"
        self.downloads = _read_all(self._folder)
        self.undone = _read_all(self._folder / "undone")

    def next_number(self) -> int:
        return 1 + max((each.number for each in self.downloads + self.undone), default=0)

    def save(self, download: Download) -> None:
        self._course.start_history()
        write_json(self._folder / f"{download.number}.json", asdict(download))
        others = [each for each in self.downloads if each.number != download.number]
        self.downloads = sorted([*others, download], key=lambda each: each.number)

    def undo(self, download: Download) -> None:
        name = f"{download.number}.json"
        (self._folder / "undone").mkdir(exist_ok=True)
        (self._folder / name).rename(self._folder / "undone" / name)
        self.downloads.remove(download)
        self.undone.append(download)

    def keep_files(self, contents: Mapping[str, bytes]) -> dict[str, str]:
        """Store each file once, however many downloads hold it, and return their hashes."""
        self._course.start_history()
        hashes = hashes_of(contents)
        for name, each in hashes.items():
            if not (self._files / each).exists():
                write_atomically(self._files / each, contents[name])
        return hashes

    def read_files(self, attempt: Attempt) -> dict[str, bytes]:
        try:
            return {name: (self._files / each).read_bytes() for name, each in attempt.files.items()}
        except FileNotFoundError as error:
            raise CourseError(
                f"{error.filename}, a file of {attempt.student}'s, is missing. "
                "Load the download that had it again."
            ) from None


def _read_all(folder: Path) -> list[Download]:
    downloads = []
    for path in numbered_files(folder, ".json").values():
        stored = known_fields(read_record(path), Download)
        for each in stored["attempts"]:
            each["receipt"] = Receipt(**known_fields(each["receipt"], Receipt))
        stored["attempts"] = [Attempt(**known_fields(each, Attempt)) for each in stored["attempts"]]
        downloads.append(Download(**stored))
    return downloads
