"""Where the gradebook is. nbgrader puts its path into a URL as it is, whatever signs it holds."""

import os
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import quote

_SQLITE = "sqlite:///"
#: How long to wait for another program, such as the marking server, to finish a write.
_BUSY_SECONDS = 120


@dataclass(frozen=True)
class Database:
    #: A URL that SQLAlchemy reads as it is meant.
    url: str
    #: It is None for a database on a server.
    file: Path | None


def locate_database(url: str, folders: Iterable[Path | str]) -> Database:
    """Read nbgrader's `db_url`. A question mark in one of the `folders` starts no options."""
    from sqlalchemy import URL, make_url

    if not url.startswith(_SQLITE):
        return Database(url, None)
    rest, starts = url.removeprefix(_SQLITE), (f"{folder}{os.sep}" for folder in folders)
    start = next(filter(rest.startswith, starts), "")
    name, _, options = rest.removeprefix(start).partition("?")
    path, options = start + name, options or f"timeout={_BUSY_SECONDS}"
    plain = URL.create("sqlite", database=path).render_as_string()
    if make_url(plain).database == path:
        return Database(f"{plain}?{options}", Path(path))
    # SQLAlchemy 2.0 cannot escape a path, and SQLite itself can.
    return Database(f"{_SQLITE}file:{quote(path)}?uri=true&{options}", Path(path))
