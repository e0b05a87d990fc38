"""Reading `course.toml`. A mistake in it is reported with its key."""

import math
import os
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, fields
from datetime import UTC, date, datetime, time
from pathlib import Path
from typing import Any
from zoneinfo import ZoneInfo

from ..checking.personal import normalize_student_id
from ..common.errors import CourseError
from ..common.times import parse_time
from .program import Program
from .toml_file import parse_toml

FORMAT = 2


@dataclass(frozen=True)
class Limits:
    cell_seconds: float = 30
    notebook_seconds: float = 600
    memory_mb: float = 4096
    processes: float = 64
    disk_mb: float = 512
    output_mb: float = 50


@dataclass(frozen=True)
class Lateness:
    timezone: ZoneInfo | None = None
    percent_per_day: float = 0
    max_percent: float = 100
    grace_minutes: float = 0


@dataclass(frozen=True)
class Deadline:
    """A due date in UTC. `extensions` has the later due dates, by student."""

    due: datetime
    extensions: Mapping[str, datetime]


@dataclass(frozen=True)
class Settings:
    title: str = ""
    book_url: str = ""
    personal_numbers: bool = False
    #: Only those that the file sets.
    limits: Mapping[str, float] = field(default_factory=dict)
    lateness: Lateness = Lateness()
    deadlines: Mapping[str, Deadline] = field(default_factory=dict)
    #: What an LMS's gradebook calls a student, where we cannot tell.
    gradebook_ids: Mapping[str, str] = field(default_factory=dict)
    #: The folders that students' code may read, as they are written.
    lend: tuple[str, ...] = ()
    #: As `normalize_student_id` has them.
    removed_students: frozenset[str] = frozenset()
    #: The assignments that the book's site opens in the browser.
    published: tuple[str, ...] = ()


def read_settings(path: Path, program: Program) -> Settings:
    if not path.exists():
        return Settings()
    document = parse_toml(path)
    if (found := document.pop("format", FORMAT)) not in range(1, FORMAT + 1):
        raise CourseError(
            f"{path} has format = {found!r}, and this {program.name} reads {FORMAT}. "
            f"Upgrade {program.name}."
        )
    try:
        return _settings(_Table(document, ""))
    except _InvalidSetting as fault:
        raise CourseError(f"{path}: {fault}.") from None


def _settings(top: "_Table") -> Settings:
    top.allow(["course", "grading", "limits", "lateness", "assignments", "gradebook_ids"])
    course = top.table("course").allow(
        ["title", "book_url", "personal_numbers", "removed_students", "published"]
    )
    book_url = course.text("book_url")
    if book_url and not book_url.startswith(("https://", "http://")):
        raise course.fault("book_url", "must start with https:// or http://, or be empty")
    personal = course.values.get("personal_numbers", False)
    if not isinstance(personal, bool):
        raise course.fault("personal_numbers", "must be true or false")

    limits = top.table("limits").allow([each.name for each in fields(Limits)])
    lateness = _lateness(top.table("lateness"))
    assignments, ids = top.table("assignments"), top.table("gradebook_ids")
    return Settings(
        course.text("title"),
        book_url,
        personal,
        {key: limits.number(key, positive=True) for key in limits.values},
        lateness,
        {
            name: _deadline(assignments.table(name), lateness.timezone)
            for name in assignments.values
        },
        {student: ids.text(student) for student in ids.values},
        top.table("grading").allow(["lend"]).paths("lend"),
        frozenset(
            map(normalize_student_id, course.texts("removed_students", 'ids, such as ["s1042"]'))
        ),
        tuple(dict.fromkeys(course.texts("published", 'assignments, such as ["correlation"]'))),
    )


def _lateness(table: "_Table") -> Lateness:
    table.allow([each.name for each in fields(Lateness)])
    try:
        zone = ZoneInfo(name) if (name := table.text("timezone")) else None
    except (KeyError, ValueError, OSError):
        raise table.fault("timezone", 'must name a time zone, such as "Europe/Berlin"') from None
    numbers = {key: table.number(key) for key in table.values if key != "timezone"}
    for key in ("percent_per_day", "max_percent"):
        if numbers.get(key, 0) > 100:
            raise table.fault(key, "must be at most 100")
    return Lateness(zone, **numbers)


def _deadline(table: "_Table", zone: ZoneInfo | None) -> Deadline:
    table.allow(["due", "extensions"])
    if "due" not in table.values:
        raise _InvalidSetting(
            f"{table.name}due is missing. Add it, as in due = 2027-02-01T23:59:00"
        )
    if zone is None:
        raise _InvalidSetting(
            f"lateness.timezone is missing, and {table.name}due needs it. "
            'Add it, as in timezone = "Europe/Berlin"'
        )
    due, extensions = table.moment("due", zone), table.table("extensions")
    later = {student: extensions.moment(student, zone) for student in extensions.values}
    for student, moment in later.items():
        if moment < due:
            raise extensions.fault(student, "must not be before the due date")
    return Deadline(due, later)


class _InvalidSetting(Exception):
    pass


@dataclass(frozen=True)
class _Table:
    values: dict[str, Any]
    #: Its dotted name, with a final dot.
    name: str

    def fault(self, key: str, complaint: str) -> _InvalidSetting:
        value = self.values[key]
        shown = value.isoformat() if isinstance(value, date | time) else repr(value)
        return _InvalidSetting(f"{self.name}{key} {complaint}, not {shown}")

    def allow(self, keys: Collection[str]) -> "_Table":
        for key in self.values:
            if key not in keys:
                raise _InvalidSetting(
                    f"{self.name}{key} is not a setting. There are: {', '.join(keys)}"
                )
        return self

    def table(self, key: str) -> "_Table":
        if not isinstance(values := self.values.get(key, {}), dict):
            raise self.fault(key, f"must be a table, headed [{self.name}{key}]")
        return _Table(values, f"{self.name}{key}.")

    def text(self, key: str) -> str:
        if not isinstance(value := self.values.get(key, ""), str):
            raise self.fault(key, "must be text in quotes")
        return value

    def texts(self, key: str, what: str) -> list[str]:
        value = self.values.get(key, [])
        listed = value if isinstance(value, list) else [value]
        if not all(type(each) in (str, int) for each in listed):
            raise self.fault(key, f"must be a list of {what}")
        return list(map(str, listed))

    def paths(self, key: str) -> tuple[str, ...]:
        return tuple(map(os.path.expanduser, self.texts(key, 'folders, such as ["data"]')))

    def number(self, key: str, *, positive: bool = False) -> float:
        value: float = self.values[key]
        if type(value) not in (int, float) or not 0 <= value < math.inf or (positive and not value):
            raise self.fault(
                key, f"must be a {'positive number' if positive else 'number from 0 up'}"
            )
        return value

    def moment(self, key: str, zone: ZoneInfo) -> datetime:
        """Return the time in UTC. A day alone means its last second."""
        value = self.values[key]
        try:
            if isinstance(value, str):
                value = parse_time(value) or _day_alone(value)
            if not isinstance(value, datetime):
                value = datetime.combine(value, time(23, 59, 59))
            return datetime.astimezone(value.replace(tzinfo=value.tzinfo or zone), UTC)
        except (TypeError, ValueError, OverflowError):
            hint = " (an id with a dot needs quotes)" if isinstance(value, dict) else ""
            raise self.fault(key, f"must be a date such as 2027-02-01T23:59:00{hint}") from None


def _day_alone(text: str) -> datetime | None:
    # Whatever else has a time of day fails here, since it then has two.
    return parse_time(f"{text} 23:59:59")
