"""Who may mark. A link lasts through restarts, so that an open page can send what it has kept."""

import getpass
import hmac
import json
import secrets
from contextlib import suppress
from pathlib import Path

from ..common.errors import CourseError
from ..common.storage import read_json, write_atomically
from ..course.folder import Course


def marking_folder(course: Course) -> Path:
    return course.history / "marking"


class Markers:
    def __init__(self, course: Course) -> None:
        self._course, self._path = course, marking_folder(course) / "links.json"
        stored = read_json(self._path)
        #: It tells this course's cookie and kept marks from those of another on the same port.
        self.course_id: str = stored.get("course_id") or secrets.token_hex(4)
        #: The token of each marker, by name.
        self.tokens: dict[str, str] = stored.get("tokens", {})
        #: The port that was got last time, by the one that was asked for.
        self.ports: dict[str, int] = stored.get("ports", {})
        self.instructor = self.add(_login_name())

    def add(self, name: str) -> str:
        """Give the marker a link unless they have one, and return their name as it is kept."""
        name = " ".join(name.split())
        if not name or len(name) > 60 or not name.isprintable():
            raise CourseError(f"{name!r} is no name for a marker. Give one of 1 to 60 characters.")
        name = self._known_as(name) or name
        self.tokens.setdefault(name, secrets.token_hex(24))
        return name

    def remove(self, name: str) -> None:
        """End a marker's link. The instructor gets a new one in place of the old."""
        if not (known := self._known_as(name)):
            raise CourseError(f"There is no marker {name!r}. There are: {', '.join(self.tokens)}.")
        del self.tokens[known]
        self.add(self.instructor)

    def save(self) -> None:
        self._course.start_history()
        stored = {"course_id": self.course_id, "tokens": self.tokens, "ports": self.ports}
        write_atomically(self._path, json.dumps(stored).encode(), mode=0o600)

    def owner_of(self, token: str) -> str | None:
        given = token.encode(errors="replace")
        owners = (n for n, own in self.tokens.items() if hmac.compare_digest(own.encode(), given))
        return next(owners, None)

    def _known_as(self, name: str) -> str | None:
        return next((each for each in self.tokens if each.casefold() == name.casefold()), None)


def _login_name() -> str:
    with suppress(KeyError, OSError):
        return getpass.getuser()
    return "instructor"
