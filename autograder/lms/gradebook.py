"""A gradebook file: its students, and its columns of grades."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from .sheet import Row, Sheet

NUMBER = r"\d+(?:[.,]\d+)?"
ID_HEADERS = {
    *("id", "sis user id", "sis login id", "integration id", "username", "student id"),
    *("orgdefinedid", "id number", "email", "email address"),
}
_NAME_HEADERS = {"student", "name", "full name", "first name", "last name", "surname"}


@dataclass(frozen=True)
class GradeColumn:
    position: int
    header: str
    title: str
    points: float | None
    takes_points: bool = True


@dataclass(frozen=True)
class StudentRow:
    cells: Row
    #: The id that the system's downloads use, or else the first that the row has.
    key: str
    ids: list[str]
    #: In as many parts as the file has columns for.
    names: list[str]

    @property
    def name(self) -> str:
        return " ".join(self.names)


@dataclass(frozen=True)
class GradebookFile:
    lms: str
    sheet: Sheet
    students: list[StudentRow]
    columns: list[GradeColumn]


class Table:
    """A sheet, read as if its headers stood in the given row."""

    def __init__(self, sheet: Sheet, header_row: int) -> None:
        self.sheet, self._header_row = sheet, header_row
        self.headers = list(sheet.rows[header_row])
        #: The headers in lower case, with single spaces between their words.
        self.labels = [" ".join(each.casefold().replace("_", " ").split()) for each in self.headers]
        self.id_columns = [at for at, label in enumerate(self.labels) if label in ID_HEADERS]
        self.name_columns = [at for at, label in enumerate(self.labels) if label in _NAME_HEADERS]

    @cached_property
    def rows(self) -> list[Row]:
        return [row for row in self.sheet.rows[self._header_row + 1 :] if any(row)]

    def position_of(self, label: str, default: int) -> int:
        return self.labels.index(label) if label in self.labels else default

    def matching_headers(self, pattern: re.Pattern[str]) -> dict[int, re.Match[str]]:
        matches = enumerate(map(pattern.fullmatch, self.headers))
        return {position: match for position, match in matches if match}


def student_row(
    row: Row, id_columns: Sequence[int], name_columns: Sequence[int], key: str | None = None
) -> StudentRow:
    ids = [row[column] for column in id_columns]
    if key is None:
        key = next(filter(None, ids), "")
    return StudentRow(row, key, ids, [row[column] for column in name_columns])


def parse_number(text: str | None) -> float | None:
    return float(text.replace(",", ".")) if text and re.fullmatch(NUMBER, text) else None
