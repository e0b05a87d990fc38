"""The files of a download, zip or folder. Nothing is extracted under a name from the download."""

import hashlib
import io
import re
import zipfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import IO
from unicodedata import normalize

from ..checking.practice import PACKAGE
from ..errors import CourseError, Ungradable, one_line

MAX_FILE_MB = 100
MAX_NESTING = 2
_LITTER = {"__MACOSX", "__pycache__", "Thumbs.db", "desktop.ini", PACKAGE}


@dataclass(frozen=True)
class File:
    """`parts` is its path in the download, where an inner zip counts as a folder."""

    parts: tuple[str, ...]
    open: Callable[[], IO[bytes]]

    @classmethod
    def on_disk(cls, path: Path, parts: tuple[str, ...]) -> "File":
        return cls(parts, lambda: path.open("rb"))

    @property
    def name(self) -> str:
        return self.parts[-1]

    def read(self) -> bytes:
        try:
            with self.open() as file:
                content = file.read(MAX_FILE_MB * 2**20 + 1)
        except Exception as error:  # each decompressor has errors of its own
            raise Ungradable(f"could not be read ({one_line(error)})") from error
        if len(content) > MAX_FILE_MB * 2**20:
            raise Ungradable(f"is larger than {MAX_FILE_MB} MB")
        return content


def safe_name(name: str) -> str:
    """A name that any file system takes, and that nbgrader can put into a glob pattern."""
    name = re.sub(r'[\x00-\x1f\x7f-\x9f\ud800-\udfff<>:"/\\|?*\[\]]', "_", name)
    content = name.encode()
    if len(content) <= 200:
        return name
    # The digest keeps two long names apart, and the end keeps the extension.
    digest = hashlib.sha256(content).hexdigest()[:8].encode()
    return b"~".join([content[:120], digest, content[-40:]]).decode(errors="ignore")


@contextmanager
def open_download(download: Path) -> Iterator[list[File]]:
    if not download.exists():
        raise CourseError(f"{download} does not exist. Give the zip or folder that you downloaded.")
    with ExitStack() as stack:
        if download.is_dir():
            paths = sorted(path for path in download.rglob("*") if path.is_file())
            files = [File.on_disk(path, path.relative_to(download).parts) for path in paths]
        elif download.suffix.lower() == ".ipynb":
            files = [File.on_disk(download, (download.name,))]
        else:
            files = _members(stack.enter_context(_open_zip(download)), ())
        yield list(_unpacked(files, MAX_NESTING))


def _open_zip(download: Path) -> zipfile.ZipFile:
    try:
        archive = zipfile.ZipFile(download)
    except (zipfile.BadZipFile, NotImplementedError, ValueError):
        raise CourseError(
            f"{download} is not a zip, or is cut short. Download it again, or give a folder."
        ) from None
    if any(member.flag_bits & 0x1 for member in archive.infolist()):
        archive.close()
        raise CourseError(f"{download} needs a password. Unzip it yourself and give the folder.")
    return archive


def _unpacked(files: list[File], nesting: int) -> Iterator[File]:
    for file in files:
        parts = tuple(normalize("NFC", part) for part in file.parts)
        if any(part in _LITTER or (part.startswith(".") and part != "..") for part in parts):
            continue
        inner = []
        if nesting and file.name.lower().endswith(".zip"):
            with suppress(Ungradable, zipfile.BadZipFile, NotImplementedError, ValueError):
                folder = (*parts[:-1], parts[-1][:-4])
                inner = _members(zipfile.ZipFile(io.BytesIO(file.read())), folder)
        yield from list(_unpacked(inner, nesting - 1)) if inner else [File(parts, file.open)]


def _members(archive: zipfile.ZipFile, folder: tuple[str, ...]) -> list[File]:
    return [
        File((*folder, *parts), partial(archive.open, member))
        for member in archive.infolist()
        if not member.filename.endswith(("/", "\\")) and (parts := _path_of(member))
    ]


def _path_of(member: zipfile.ZipInfo) -> list[str]:
    name = member.filename
    if not member.flag_bits & 0x800:  # macOS writes UTF-8 without saying so
        with suppress(UnicodeError):
            name = name.encode("cp437").decode("utf-8")
    return [part for part in re.split(r"[/\\]", name) if part not in ("", ".")]
