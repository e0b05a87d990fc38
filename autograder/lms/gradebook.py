"""A gradebook file: its students, and its columns of grades."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from unicodedata import normalize

from ..course.roster import RosterRow
from .lookup import plain_id
from .sheet import Row, Sheet

_WITH_THOUSANDS = r"[1-9]\d{0,2}(?:[\s,.'’]\d{3})+[.,]\d\d?(?!\d)"
NUMBER = rf"(?:{_WITH_THOUSANDS}|\d+(?:[.,]\d+)?)"
#: What a spreadsheet has in place of an id, so that many people may have the same.
_NO_ID = re.compile(r"(?i)[-#?']*|#?n/a|nan|none|null|#\w+(/0)?[!?]|\d[.,]\d+e\+\d+")
ID_HEADERS = {
    *("id", "sis user id", "sis login id", "integration id", "username", "student id"),
    *("orgdefinedid", "org defined id", "id number", "email", "email address", "mail", "sid"),
    *("canvas user id", "canvas id", "user id", "login id", "login", "user name", "netid"),
    *("student number", "student no", "studentid", "lms user id", "matrikelnummer"),
}
_NAME_HEADERS = {
    *("student", "name", "full name", "first name", "last name", "surname", "student name"),
    *("given name", "family name", "firstname", "lastname", "first", "last"),
}


@dataclass(frozen=True)
class GradeColumn:
    position: int
    header: str
    title: str
    points: float | None
    #: Why points cannot be written into it, and the way out.
    refusal: str = ""
    #: Whether the system passes over a grade above the points.
    is_capped: bool = False


@dataclass(frozen=True)
class StudentRow:
    cells: Row
    person: RosterRow

    @property
    def label(self) -> str:
        student_id = self.person.key or next(iter(self.person.ids.values()), "")
        return f"{student_id} {self.person.name}".strip()


@dataclass(frozen=True)
class GradebookFile:
    lms: str
    sheet: Sheet
    students: list[StudentRow]
    columns: list[GradeColumn]
    #: Whether it is of one assignment, so that its column needs no title.
    is_worksheet: bool = False


class Table:
    """A sheet, read as if its headers stood in the given row."""

    def __init__(self, sheet: Sheet, header_row: int) -> None:
        self.sheet, self._header_row = sheet, header_row
        self.headers = list(sheet.rows[header_row])
        #: The headers in lower case, with single spaces between their words.
        self.labels = list(map(_label, self.headers))
        self.id_columns = self.columns_labelled(ID_HEADERS)
        self.name_columns = self.columns_labelled(_NAME_HEADERS)

    @cached_property
    def rows(self) -> list[Row]:
        return [row for row in self.sheet.rows[self._header_row + 1 :] if any(row)]

    def columns_labelled(self, labels: set[str]) -> list[int]:
        return [at for at, label in enumerate(self.labels) if label in labels]

    @cached_property
    def address_columns(self) -> list[int]:
        """The columns of e-mail addresses, whatever language their header is in."""
        first = self.rows[:10]
        return [
            at
            for at, label in enumerate(self.labels)
            if "@" not in label
            and 2 * sum(bool(re.fullmatch(r"\S+@\S+", row[at])) for row in first) > len(first)
        ]

    def position_of(self, label: str, default: int) -> int:
        return self.labels.index(label) if label in self.labels else default

    def matching_headers(self, pattern: re.Pattern[str]) -> dict[int, re.Match[str]]:
        matches = enumerate(map(pattern.fullmatch, self.headers))
        return {position: match for position, match in matches if match}

    def student(
        self, row: Row, id_columns: Sequence[int], name_columns: Sequence[int], **more: str
    ) -> StudentRow:
        known = (at for at in id_columns if at < len(self.labels))
        ids = {self.labels[at]: id_in(row[at]) for at in known if not _NO_ID.fullmatch(row[at])}
        name = " ".join(filter(None, (row[at] for at in name_columns)))
        return StudentRow(row, RosterRow(name, ids, **more))


def _label(header: str) -> str:
    words = re.sub(r"\be-mail", "email", normalize("NFKC", header).casefold())
    return " ".join(re.sub(r"[_.:*#-]", " ", words).split())


def id_in(cell: str) -> str:
    """Return the id in a cell, which a spreadsheet may have saved as a number with decimals."""
    return plain_id(re.sub(r"^(\d+)[.,]00?$", r"\1", cell))


def parse_number(text: str | None) -> float | None:
    """Return the number, whose last point or comma is taken to stand before its decimals."""
    if not text or not re.fullmatch(NUMBER, text):
        return None
    *whole, decimals = re.split(r"\D", text)
    return float(f"{''.join(whole)}.{decimals}" if whole else decimals)


def unclear_points(text: str | None) -> str:
    """Return a refusal if the points can be read in two ways, as "1,500" can."""
    if not text or not re.fullmatch(r"[1-9]\d{0,2}[.,]\d{3}", text):
        return ""
    return (
        f"is out of {text} points, which may be {text[:-4]}{text[-3:]} or {parse_number(text):g}. "
        "Write the one that is meant into the file."
    )


def lacks_points(place: str) -> str:
    return f"does not say how many points it is out of. Export it again, and keep its {place}."
