"""The files of a download, zip or folder. Nothing is extracted under a name from the download."""

import re
import tempfile
import zipfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import IO
from unicodedata import normalize

from ..common.errors import CourseError, Ungradable
from ..common.file_names import looks_like_notebook
from ..common.storage import files_under
from ..lms.download import MAX_FILE_MB, DownloadedFile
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
            files = _members(archive, (), archive.open)
        spool = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="autograder-")))
        yield list(_Unpacker(download, spool).unpacked(files, MAX_NESTING))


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


class _Unpacker:
    """This opens the zips among the files. It never reads more than their declared sizes."""

    def __init__(self, download: Path, spool: Path) -> None:
        self._download, self._spool = download, spool
        self._bytes = self._count = self._zips = 0

    def unpacked(self, files: list[DownloadedFile], nesting: int) -> Iterator[DownloadedFile]:
        self._count += len(files)
        self._bytes += sum(file.size for file in files if file.size <= MAX_FILE_MB * 2**20)
        if self._count > MAX_FILES or self._bytes > MAX_DOWNLOAD_GB * 2**30:
            raise CourseError(
                f"{self._download} unpacks to more than {MAX_DOWNLOAD_GB} GB or {MAX_FILES:,} "
                "files. If that is really so, split it, and grade the parts one after the other."
            )
        for file in files:
            file = replace(file, parts=tuple(normalize("NFC", part) for part in file.parts))
            if file.is_litter or file.points_outside or not file.name.lower().endswith(".zip"):
                yield file
            elif not nesting:
                yield replace(file, refusal=f"lies inside more than {MAX_NESTING} zips")
            else:
                yield from self._inside(file, nesting)

    def _inside(self, file: DownloadedFile, nesting: int) -> Iterator[DownloadedFile]:
        """Yield the files inside a zip. A zip of data, with no notebook in it, stays one file."""
        self._zips += 1
        copy = self._spool / str(self._zips)
        try:
            copy.write_bytes(file.read())
            with zipfile.ZipFile(copy) as archive:
                folder = (*file.parts[:-1], file.name[:-4])
                inner = _members(archive, folder, partial(_open_member, copy))
        except (Ungradable, *_NOT_A_ZIP):
            inner = []
        if not any(looks_like_notebook(f.name) or f.name.lower().endswith(".zip") for f in inner):
            copy.unlink(missing_ok=True)
            yield file
        elif len(inner) > MAX_FILES / 10 or sum(f.size for f in inner) > MAX_INNER_ZIP_MB * 2**20:
            # One student's bomb must not get the whole download refused.
            yield replace(file, refusal=f"unpacks to over {MAX_INNER_ZIP_MB} MB, or too many files")
        else:
            yield from self.unpacked(inner, nesting - 1)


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
            files.append(
                DownloadedFile((*root, *folder, *parts), partial(opener, member), member.file_size)
            )
    return files


def _open_member(path: Path, member: zipfile.ZipInfo) -> IO[bytes]:
    """Open a member that keeps its own zip open, since a thousand zips cannot all stay open."""
    with zipfile.ZipFile(path) as archive:
        return archive.open(member)
