"""Finding our way in the gradebook file of each LMS."""

import re
from dataclasses import dataclass, field
from itertools import takewhile
from pathlib import Path

from ..common.errors import CourseError
from ..intake.lms import BLACKBOARD, BRIGHTSPACE, CANVAS, MOODLE
from .sheet import SEPARATORS, Row, Sheet

_NUMBER = r"\d+(?:[.,]\d+)?"
_CANVAS_ITEM = re.compile(r"(?P<title>.*) \(\d+\)", re.DOTALL)
_BLACKBOARD_ITEM = re.compile(
    rf"(?P<title>.*?) *\[[^\[\]\d]*(?P<points>{_NUMBER}) *(?P<kind>[^\[\]]*)\] *\|\d+", re.DOTALL
)
_BRIGHTSPACE_ITEM = re.compile(
    rf"(?i)(?P<title>.*?) points grade(?:.*?maxpoints: *(?P<points>{_NUMBER}))?.*", re.DOTALL
)
#: "Participant 12", in any language.
PARTICIPANT = re.compile(r"[^\d@]{2,}?(\d+)")
_ID_HEADERS = {
    *("id", "sis user id", "sis login id", "integration id", "username", "student id"),
    *("orgdefinedid", "id number", "email", "email address"),
}
_NAME_HEADERS = {"student", "name", "full name", "first name", "last name", "surname"}
_TITLE_ROWS = 30


@dataclass(frozen=True)
class GradeColumn:
    """A column of grades."""

    column: int
    header: str
    title: str
    points: float | None
    takes_points: bool = True


@dataclass
class GradebookFile:
    lms: str
    sheet: Sheet
    students: list[Row]
    items: list[GradeColumn]
    #: The column that holds the id which the LMS's downloads use.
    key: int | None
    ids: list[int] = field(default_factory=list)
    names: list[int] = field(default_factory=list)


def read_gradebook(path: Path) -> GradebookFile:
    if not path.is_file():
        raise CourseError(f"{path} does not exist. Give --into the file that your LMS exports.")
    content = path.read_bytes()
    if content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise CourseError(
            f"{path} is a workbook. Save it as CSV, or export it from the LMS as CSV."
        )
    try:
        sheets = [Sheet(content, separator) for separator in SEPARATORS]
    except UnicodeError:
        raise CourseError(f"{path} is cut short, or is no text. Export it again.") from None
    found = [
        (len(header.raw), gradebook)
        for sheet in sheets
        for at, header in enumerate(sheet.rows[:_TITLE_ROWS])
        if (gradebook := _recognise(sheet, at))
    ]
    if not found:
        raise CourseError(
            f"{path} is not a gradebook of Canvas, Blackboard or Brightspace, nor Moodle's grading "
            "worksheet. Export it again, and keep its headers."
        )
    return max(found, key=lambda each: (bool(each[1].lms), each[0]))[1]


def _recognise(sheet: Sheet, at: int) -> GradebookFile | None:
    """The gradebook whose header is in this row, if it is one."""
    headers = list(sheet.rows[at])
    keys = [" ".join(header.casefold().replace("_", " ").split()) for header in headers]
    if sum(map(bool, keys)) < 2:
        return None
    ids = [column for column, key in enumerate(keys) if key in _ID_HEADERS]
    names = [column for column, key in enumerate(keys) if key in _NAME_HEADERS]
    rows = [row for row in sheet.rows[at + 1 :] if any(row)]

    if "end-of-line indicator" in keys or (ids and any(map(_BRIGHTSPACE_ITEM.fullmatch, headers))):
        return GradebookFile(
            BRIGHTSPACE, sheet, rows, _items(headers, _BRIGHTSPACE_ITEM), None, ids, names
        )
    if items := _items(headers, _BLACKBOARD_ITEM):
        # In any language, the first columns are the two names and the username.
        key = keys.index("username") if "username" in keys else 2
        return GradebookFile(BLACKBOARD, sheet, rows, items, key, ids or [key], names or [0, 1])
    if "id" in keys and ("student" in keys or "section" in keys):
        return _canvas(sheet, headers, rows, keys.index("id"), ids, names)
    if (moodle := _moodle(sheet, headers, keys, rows)) or not ids:
        return moodle
    others = [
        GradeColumn(c, header, header, None)
        for c, header in enumerate(headers)
        if c not in ids + names
    ]
    return GradebookFile("", sheet, rows, others, None, ids, names)


def _items(headers: list[str], pattern: re.Pattern[str]) -> list[GradeColumn]:
    items = []
    for column, header in enumerate(headers):
        if match := pattern.fullmatch(header):
            found = match.groupdict()
            takes_points = not re.search("(?i)letter|percent|complete|text", found.get("kind", ""))
            items.append(
                GradeColumn(column, header, match["title"], number(match["points"]), takes_points)
            )
    return items


def _canvas(
    sheet: Sheet, headers: list[str], rows: list[Row], user: int, ids: list[int], names: list[int]
) -> GradebookFile:
    # The rows of points and of posting policies have no id. A sort may have moved them down.
    labelled = [row for row in rows if "points possible" in map(str.casefold, row)]
    possible = labelled or list(takewhile(lambda row: not row[user], rows))

    def points(column: int) -> float | None:
        found = {number(row[column]) for row in possible} - {None}
        return found.pop() if len(found) == 1 else None

    items = [
        GradeColumn(column, header, match["title"], points(column))
        for column, header in enumerate(headers)
        if (match := _CANVAS_ITEM.fullmatch(header))
    ]
    return GradebookFile(CANVAS, sheet, [row for row in rows if row[user]], items, user, ids, names)


def _moodle(
    sheet: Sheet, headers: list[str], keys: list[str], rows: list[Row]
) -> GradebookFile | None:
    """The headers are translated, so the columns are told by their order and their contents."""
    first = next(column for column, key in enumerate(keys) if key)
    key = keys.index("identifier") if "identifier" in keys else first
    students = [row for row in rows if PARTICIPANT.fullmatch(row[key])]
    is_other = keys[key] in _ID_HEADERS - {"id"} or PARTICIPANT.fullmatch(headers[key])
    words = {row[key].rstrip("0123456789").casefold() for row in students}
    if is_other or len(words) != 1 or len(students) < len(rows) / 2:
        return None

    def maximum(column: int) -> float | None:
        values = {number(row[column]) for row in students}
        return values.pop() if len(values) == 1 else None

    if "grade" in keys:
        grade = keys.index("grade")
        points = maximum(keys.index("maximum grade")) if "maximum grade" in keys else None
    else:  # The maximum is the last number that all share, and the grade is just before it.
        shared = [column for column in range(key + 2, len(keys)) if maximum(column)]
        if not shared:
            return None
        grade, points = shared[-1] - 1, maximum(shared[-1])
        if any(row[grade] and number(row[grade]) is None for row in students):
            return None
    item = GradeColumn(grade, headers[grade], headers[grade], points, "scale" not in keys)
    has_names = key + 1 < grade and "status" not in keys[key + 1]  # not in blind marking
    ids = [c for c in range(key + 1, grade) if keys[c] in _ID_HEADERS or "@" in students[0][c]]
    return GradebookFile(MOODLE, sheet, students, [item], key, ids, [key + 1] * has_names)


def number(text: str | None) -> float | None:
    return float(text.replace(",", ".")) if text and re.fullmatch(_NUMBER, text) else None
