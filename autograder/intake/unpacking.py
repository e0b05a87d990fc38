"""The files of a download, zip or folder. Nothing is extracted under a name from the download."""

import re
import tempfile
import zipfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import IO
from unicodedata import normalize

from ..common.errors import CourseError, Ungradable
from ..common.file_names import looks_like_notebook
from ..common.storage import files_under
from ..lms.download import MAX_FILE_MB, DownloadedFile
from .zip_members import open_member
from .zip_names import member_name

MAX_DOWNLOAD_GB = 5
MAX_FILES = 500_000
MAX_INNER_ZIP_MB = 500
MAX_NESTING = 3
_NOT_A_ZIP = (zipfile.BadZipFile, NotImplementedError, ValueError, EOFError)


@contextmanager
def open_download(download: Path) -> Iterator[list[DownloadedFile]]:
    if not download.exists():
        raise CourseError(f"{download} does not exist. Give the zip or folder that you downloaded.")
    with ExitStack() as stack:
        if download.is_dir():
            files = [
                DownloadedFile.on_disk(path, name, download)
                for name, path in files_under(download, [])
            ]
        elif download.suffix.lower() == ".ipynb":
            files = [DownloadedFile.on_disk(download.resolve(), download.name, download.parent)]
        else:
            archive = stack.enter_context(_open_zip(download))
            files = _members(archive, (), partial(open_member, archive))
        spool = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="autograder-")))
        yield _Unpacker(download, spool).unpacked(files)


def _open_zip(download: Path) -> zipfile.ZipFile:
    try:
        archive = zipfile.ZipFile(download)
    except _NOT_A_ZIP:
        raise CourseError(
            f"{download} is not a zip, or is cut short. Download it again, or give a folder."
        ) from None
    if any(member.flag_bits & 0x1 for member in archive.infolist()):
        archive.close()
        raise CourseError(f"{download} needs a password. Unzip it yourself and give the folder.")
    return archive


class _TooLarge(Exception):
    pass


class _Unpacker:
    """This opens the zips among the files. It never reads more than their declared sizes."""

    def __init__(self, download: Path, spool: Path) -> None:
        self._download, self._spool = download, spool
        self._zips = self._bytes_left = self._files_left = 0

    def unpacked(self, files: list[DownloadedFile]) -> list[DownloadedFile]:
        if _share_of_the_limits(files) > 1:
            raise CourseError(
                f"{self._download} unpacks to more than {MAX_DOWNLOAD_GB} GB or {MAX_FILES:,} "
                "files. If that is really so, split it, and grade the parts one after the other."
            )
        files = list(map(_normalized, files))
        contents = list(map(self._within_its_allowance, files))
        # Zips that are too much only together: the largest go, and the rest of the class stays.
        zips = [at for at, file in enumerate(files) if contents[at] != [file]]
        zips.sort(key=lambda at: _share_of_the_limits(contents[at]))
        while zips and _share_of_the_limits([file for each in contents for file in each]) > 1:
            at = zips.pop()
            refusal = f"takes the download past {MAX_DOWNLOAD_GB} GB or {MAX_FILES:,} files"
            contents[at] = [replace(files[at], size=0, refusal=refusal)]
        return [file for each in contents for file in each]

    def _within_its_allowance(self, file: DownloadedFile) -> list[DownloadedFile]:
        """Unpack one file, with one allowance for all that is nested in it."""
        self._bytes_left, self._files_left = MAX_INNER_ZIP_MB * 2**20, MAX_FILES // 10
        first_copy = self._zips
        try:
            return list(self._files_in(file, MAX_NESTING))
        except _TooLarge:
            for number in range(first_copy, self._zips):
                (self._spool / str(number)).unlink(missing_ok=True)
            refusal = f"unpacks to over {MAX_INNER_ZIP_MB} MB, or too many files"
            return [replace(file, refusal=refusal)]

    def _files_in(self, file: DownloadedFile, nesting: int) -> Iterator[DownloadedFile]:
        """Yield the files inside a zip. A zip of data, with no notebook in it, stays one file."""
        if file.is_litter or file.points_outside or not file.name.lower().endswith(".zip"):
            yield file
        elif not nesting:
            yield replace(file, refusal=f"lies inside more than {MAX_NESTING} zips")
        elif inner := self._listing(file):
            self._bytes_left -= sum(each.size for each in inner)
            self._files_left -= len(inner)
            if min(self._bytes_left, self._files_left) < 0:
                raise _TooLarge
            for each in inner:
                # The dates inside a student's own zip are theirs to set.
                each = replace(each, dated=file.dated)
                yield from self._files_in(_normalized(each), nesting - 1)
        else:
            yield file

    def _listing(self, file: DownloadedFile) -> list[DownloadedFile]:
        copy = self._spool / str(self._zips)
        self._zips += 1
        with suppress(Ungradable, *_NOT_A_ZIP):
            copy.write_bytes(file.read())
            with zipfile.ZipFile(copy) as archive:
                folder = (*file.parts[:-1], file.name[:-4])
                inner = _members(archive, folder, partial(_open_nested_member, copy))
            if any(looks_like_notebook(f.name) or f.name.lower().endswith(".zip") for f in inner):
                return inner
        copy.unlink(missing_ok=True)
        return []


def _normalized(file: DownloadedFile) -> DownloadedFile:
    return replace(file, parts=tuple(normalize("NFC", part) for part in file.parts))


def _share_of_the_limits(files: list[DownloadedFile]) -> float:
    size = sum(file.size for file in files if file.size <= MAX_FILE_MB * 2**20)
    return max(len(files) / MAX_FILES, size / (MAX_DOWNLOAD_GB * 2**30))


def _members(
    archive: zipfile.ZipFile,
    folder: tuple[str, ...],
    opener: Callable[[zipfile.ZipInfo], IO[bytes]],
) -> list[DownloadedFile]:
    files = []
    for member in archive.infolist():
        name = member_name(member)
        parts = [part for part in re.split(r"[/\\]", name) if part not in ("", ".")]
        if parts and not name.endswith(("/", "\\")):
            root = [""] if name.startswith(("/", "\\")) and not folder else []
            dated = "{:04}-{:02}-{:02}T{:02}:{:02}:{:02}".format(*member.date_time)
            path, size = (*root, *folder, *parts), member.file_size
            files.append(DownloadedFile(path, partial(opener, member), size, dated=dated))
    return files


def _open_nested_member(path: Path, member: zipfile.ZipInfo) -> IO[bytes]:
    """Open a member that keeps its own zip open, since a thousand zips cannot all stay open."""
    with zipfile.ZipFile(path) as archive:
        return open_member(archive, member)
