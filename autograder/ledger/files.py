"""The files that were handed in. Each is stored once, under its hash, and checked when read."""

import hashlib
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from ..common.errors import CourseError
from ..common.storage import write_atomically
from ..course.folder import Course
from ..results.facts import Attempt


def hash_of(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


class FileStore:
    def __init__(self, course: Course) -> None:
        self._course, self._folder = course, course.history / "files"

    def path(self, file_hash: str) -> Path:
        return self._folder / file_hash

    def keep(self, contents: Mapping[str, bytes]) -> dict[str, str]:
        """Store the files, and return their hashes by name. This mends a copy that is damaged."""
        self._course.start_history()
        hashes = {name: hash_of(content) for name, content in contents.items()}
        for name, each in hashes.items():
            if self._whole(each) is None:
                write_atomically(self.path(each), contents[name])
        return hashes

    def read(self, attempt: Attempt) -> dict[str, bytes]:
        """Return the attempt's files by name. Raise `CourseError` if one is damaged."""
        contents = {}
        for name, each in attempt.files.items():
            if (content := self._whole(each)) is None:
                raise CourseError(
                    f"{self.path(each)}, which is {name} of {attempt.student}, is damaged or "
                    "missing. Restore it from a copy, or load the download that had it again."
                )
            contents[name] = content
        return contents

    def has_all(self, contents: Mapping[str, bytes]) -> bool:
        return all(self.path(hash_of(content)).exists() for content in contents.values())

    def remove_all_but(self, needed: set[str]) -> None:
        for path in self._folder.iterdir() if self._folder.exists() else ():
            if path.name not in needed:
                path.unlink()

    def _whole(self, file_hash: str) -> bytes | None:
        with suppress(FileNotFoundError):
            content = self.path(file_hash).read_bytes()
            if hash_of(content) == file_hash:
                return content
        return None
