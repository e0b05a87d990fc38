"""Moodle: ``<Name>_<number>_assignsubmission_file_/<file>``, the worksheet and the gradebook.

The number is a participant's, and another in each assignment. Where a group hands in, the name and
the number are the group's. Students who are in no group share a default one, which has no number.

Headers are translated, so the worksheet's columns are also told by their order and contents:
identifier, name, profile fields, status, [opening, due and cut-off dates], [group], [marker],
grade, maximum, [workflow state], whether the grade can be changed, and two times of last change.
"""

import re
from datetime import datetime

from ..common.file_names import safe_file_name
from ..common.times import parse_time
from ..course.receipts import Receipt
from .download import DownloadedFile, DownloadHints, SubmittedFile, match_names
from .gradebook import ID_HEADERS, GradebookFile, GradeColumn, Table, lacks_points, parse_number
from .sheet import Row
from .system import System

_FILE_NAME = re.compile(r"(?P<name>.*?)(?:_(?P<id>\d+))?_assignsubmission_[a-z]+(?:_(?P<file>.*))?")
#: A year and a time of day, which tell a date in any language.
_DATE = re.compile(r"(?=.*20\d\d).*\d ?[:.h時时시] ?\d\d")
#: What stands between the parts of a status. An editor may have made the dash longer.
_DASH = re.compile(r"\s[-–—]\s")
#: "Participant 12", in any language.
_PARTICIPANT = re.compile(r"[^\d@]{2,}?(?P<id>\d+)")
#: "Assignment: Week 1 (Real)", in the course's gradebook.
_ITEM_HEADER = re.compile(
    r"[^:：]+[:：] *(?P<title>.+?) *[(（](?P<display>[^()（）]+)[)）]", re.DOTALL
)
#: What some of Moodle's languages call a grade that is shown in points.
_REAL = {
    "real",
    "punkte",
    "brut",
    "reale",
    "cijfer",
    "reëel",
    "rzeczywista",
    "значение",
    "実データ",
    "实数",
}
_NOT_POINTS = "does not hold points. Set it to points in Moodle, and export it again."


class Moodle(System):
    name = "Moodle"
    renumbers_students = True
    shares_ids = False

    def read_download(
        self, files: list[DownloadedFile], hints: DownloadHints
    ) -> list[SubmittedFile]:
        matches = match_names(_FILE_NAME, files)
        numbered = [each.match for each in matches if each.match["id"]]
        names, numbers = ({match[key] for match in numbered} for key in ("name", "id"))
        # In blind marking everyone is called "Participant", in the course's language.
        is_blind = names == {"Participant"} or (len(names) == 1 and len(numbers) > 2)
        submitted = []
        for each in matches:
            name, number = each.match["name"], each.match["id"]
            if number:
                feedback_name = f"{name}_{number}_assignsubmission_file_/feedback.html"
                receipt = Receipt(self.name, "" if is_blind else name, feedback_name=feedback_name)
            else:  # Moodle takes no feedback back without a number.
                receipt = Receipt(self.name, name)
            student = number or safe_file_name(name).strip(" .") or "_"
            submitted.append(SubmittedFile(student, receipt, each.parts, each.file))
        return submitted

    def read_gradebook(self, table: Table) -> GradebookFile | None:
        return self._read_worksheet(table) or self._read_course_gradebook(table)

    def _read_worksheet(self, table: Table) -> GradebookFile | None:
        first_column = next((at for at, label in enumerate(table.labels) if label), 0)
        identifier = table.position_of("identifier", default=first_column)
        participants = _participants(table, identifier)
        if not participants:
            return None
        rows = [row for _, row in participants]
        grade = _grade_column(table, rows, identifier)
        if not grade:
            return None

        between = range(identifier + 1, grade.position)
        ids = sorted({*table.id_columns, *table.address_columns} - {identifier})
        # The name follows the identifier, except in blind marking.
        names = table.name_columns or [
            at for at in between[:1] if at not in ids and _holds_names(table, rows, at)
        ]
        time = _time_column(table, grade)
        if "grade" in table.labels:
            status, due, group = (
                _column(table, label) for label in ("status", "due date", "group")
            )
        else:
            unexplained = [at for at in between if at not in ids + names]
            workflow = grade.position + 2 if time == grade.position + 4 else None
            status, due, group = _translated_columns(rows, unexplained, workflow)
        students = [
            table.student(
                row,
                ids,
                names,
                key=number,
                group=_cell(row, group),
                time=_cell(row, time).strip("-"),
                due=_later(_cell(row, due).strip("-"), _extension_in(_cell(row, status))),
            )
            for number, row in participants
        ]
        return GradebookFile(self.name, table.sheet, students, [grade], is_worksheet=True)

    def _read_course_gradebook(self, table: Table) -> GradebookFile | None:
        items = table.matching_headers(_ITEM_HEADER)
        ids = list(dict.fromkeys(table.id_columns + table.address_columns))
        if not items or not ids:
            return None
        columns = [
            GradeColumn(at, match[0], match["title"], None, _refusal_of(match["display"]))
            for at, match in items.items()
        ]
        in_points = {column.title for column in columns if not column.refusal}
        columns = [each for each in columns if not each.refusal or each.title not in in_points]
        students = [table.student(row, ids, table.name_columns or [0, 1]) for row in table.rows]
        return GradebookFile(self.name, table.sheet, students, columns)


def _refusal_of(display: str) -> str:
    if display.casefold() in _REAL:
        return ""
    return (
        f"is shown as {display!r}, which may not be points. Export it with real grades. "
        "If it has them, change that word in the header to Real."
    )


def _participants(table: Table, column: int) -> list[tuple[str, Row]]:
    """Return each participant's number and row, or none unless the column is the identifier."""
    is_another_id = table.labels[column] in ID_HEADERS - {"id"}  # "ID" is German for it
    is_no_header = _PARTICIPANT.fullmatch(table.headers[column])
    if is_another_id or is_no_header:
        return []
    participants = [
        (match["id"], row) for row in table.rows if (match := _PARTICIPANT.fullmatch(row[column]))
    ]
    words = {row[column].rstrip("0123456789").casefold() for _, row in participants}
    return participants if len(words) == 1 and 2 * len(participants) >= len(table.rows) else []


def _holds_names(table: Table, rows: list[Row], column: int) -> bool:
    is_status = "status" in table.labels[column]
    return not is_status and (len(rows) < 4 or 2 * len({row[column] for row in rows}) > len(rows))


def _grade_column(table: Table, rows: list[Row], identifier: int) -> GradeColumn | None:
    if "grade" in table.labels:
        position, points = table.labels.index("grade"), None
        if "maximum grade" in table.labels:
            points = _shared_number(rows, table.labels.index("maximum grade"))
    elif maximum := _translated_maximum_column(table, rows, identifier):
        position, points = maximum - 1, _shared_number(rows, maximum)
    else:
        return None
    refusal = lacks_points("column Maximum Grade") if points is None else ""
    refusal = _NOT_POINTS if "scale" in table.labels else refusal
    header = table.headers[position]
    return GradeColumn(position, header, header, points, refusal, is_capped=True)


def _column(table: Table, label: str) -> int | None:
    return table.labels.index(label) if label in table.labels else None


def _cell(row: Row, column: int | None) -> str:
    return "" if column is None else row[column]


def _translated_columns(
    rows: list[Row], unexplained: list[int], workflow: int | None
) -> tuple[int | None, int | None, int | None]:
    """Return the columns of the status, the due date and the group, or None for a missing one.

    What is returned as the group may be a marker or a status. That does no harm, since a group
    counts only where a download names it.
    """
    filled = [at for at in unexplained if any(row[at] for row in rows)]
    dates = [at for at in filled if all(_is_date(row[at]) for row in rows if row[at])]
    texts = [at for at in filled if at not in dates]
    if not texts:
        return None, None, None
    telling = [at for at in texts if any(_is_status(row[at], _cell(row, workflow)) for row in rows)]
    before_dates = [at for at in texts if dates and at < dates[0]]
    status = next(iter(before_dates[-1:] + telling), None)
    if status is None and workflow is None:  # Only a workflow puts a marker after the group.
        return None, None, texts[-1] if len(texts) > 1 else None
    status = texts[0] if status is None else status
    group = next((at for at in texts if at > status), None)
    return status, status + 2 if status + 2 in dates else None, group


def _is_date(cell: str) -> bool:
    return bool(_DATE.match(cell)) and not _DASH.search(cell)


def _is_status(cell: str, state: str) -> bool:
    """Tell whether the cell names an extension, or repeats the state of the marking workflow."""
    return bool(_extension_in(cell)) or state in _later_parts(cell)


def _later_parts(status: str) -> list[str]:
    """Return the parts of a status that follow the first. Older versions end it with a dash."""
    return _DASH.split(status.rstrip(" -"))[1:]


def _extension_in(status: str) -> str:
    """Return the time in a status such as "Submitted - Extension granted until: <time>"."""
    dated = [part for part in _later_parts(status) if _DATE.match(part)]
    return re.sub(r"^\D*[:：]", "", dated[-1]).strip() if dated else ""


def _later(*texts: str) -> str:
    """Return the latest time. One that cannot be read wins, so that it is not lost unseen."""
    times = {text: parse_time(text) or datetime.max for text in texts if text}
    return max(times, key=lambda text: times[text].replace(tzinfo=None), default="")


def _time_column(table: Table, grade: GradeColumn) -> int | None:
    if english := [at for at, label in enumerate(table.labels) if "modified (submission)" in label]:
        return english[0]
    # Translated, it is still the first of two that start alike, and that of the grade the second.
    starts = {
        at: label.partition("(")[0]
        for at, label in enumerate(table.labels)
        if at > grade.position and "(" in label
    }
    twins = [at for at, start in starts.items() if list(starts.values()).count(start) > 1]
    return twins[0] if twins else None


def _translated_maximum_column(table: Table, rows: list[Row], identifier: int) -> int | None:
    """Return the last column whose number all rows share, if grades stand just before it."""
    for column in reversed(range(identifier + 2, len(table.labels))):
        if _shared_number(rows, column):
            grades = [row[column - 1] for row in rows if row[column - 1]]
            return None if None in map(parse_number, grades) else column
    return None


def _shared_number(rows: list[Row], column: int) -> float | None:
    numbers = {parse_number(row[column]) for row in rows}
    return numbers.pop() if len(numbers) == 1 else None
