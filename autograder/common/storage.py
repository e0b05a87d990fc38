"""Writing files so that a reader, or a later run, never finds half of one."""

import json
import os
import uuid
from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress
from dataclasses import fields
from fnmatch import fnmatch
from pathlib import Path
from typing import Any, BinaryIO

from .errors import CourseError


def write_atomically(path: Path, content: bytes, *, mode: int = 0o666) -> None:
    with open_atomically(path, mode=mode) as file:
        file.write(content)


@contextmanager
def open_atomically(path: Path, *, mode: int = 0o666) -> Iterator[BinaryIO]:
    draft = path.with_name(f".{uuid.uuid4().hex}.part")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with open(draft, "xb", opener=lambda name, flags: os.open(name, flags, mode)) as file:
            yield file
        draft.replace(path)
    except BaseException as error:
        with suppress(OSError):
            draft.unlink()
        if isinstance(error, OSError):
            raise OSError(error.errno, error.strerror, str(path)) from error
        raise


def write_json(path: Path, value: Any) -> None:
    write_atomically(path, json.dumps(value).encode())  # an indent makes it ten times as slow


def read_json(path: Path, table: type[dict[str, Any]] | None = None) -> dict[str, Any]:
    """Return the file's table, or an empty one if it is missing or a power cut has damaged it.

    The tables inside it are made with `table`, if that is given.
    """
    try:
        return dict(json.loads(path.read_bytes(), object_hook=table))
    except (FileNotFoundError, TypeError, ValueError):
        return {}


def read_record(path: Path) -> dict[str, Any]:
    """Return the table of a file that cannot be made again, so that damage is no mere gap."""
    if not (stored := read_json(path)):
        raise CourseError(f"{path} is damaged. Restore it from a copy, or else delete it.")
    return stored


def numbered_files(folder: Path, suffix: str) -> dict[int, Path]:
    """Return the files whose names start with a number, in its order."""
    found = ((path.stem.partition("-")[0], path) for path in folder.glob(f"*{suffix}"))
    return dict(sorted((int(number), path) for number, path in found if number.isdecimal()))


def known_fields(stored: dict[str, Any], kind: type) -> dict[str, Any]:
    """Return the entries that the dataclass has fields for. Another version may store more."""
    return {each.name: stored[each.name] for each in fields(kind) if each.name in stored}


def files_under(folder: Path, ignore: Collection[str]) -> Iterator[tuple[str, Path]]:
    """Yield each file's relative name and its path, unless `ignore` matches a part of it."""
    for place, folders, names in os.walk(folder):
        for listing in (folders, names):
            listing[:] = sorted(n for n in listing if not any(fnmatch(n, glob) for glob in ignore))
        for name in names:
            path = Path(place, name)
            yield path.relative_to(folder).as_posix(), path
