"""Moodle: ``<Name>_<participant>_assignsubmission_file_/<file>``, and the grading worksheet.

The worksheet's headers are translated, so its columns are also told by their order and contents.
"""

import re

from ..course.receipts import Receipt
from .download import DownloadedFile, DownloadHints, SubmittedFile, match_names
from .gradebook import ID_HEADERS, GradebookFile, GradeColumn, Table, parse_number, student_row
from .sheet import Row
from .system import System

_FILE_NAME = re.compile(r"(?P<name>.*?)_(?P<id>\d+)_assignsubmission_[a-z]+(?:_(?P<file>.*))?")
#: "Participant 12", in any language.
_PARTICIPANT = re.compile(r"[^\d@]{2,}?(?P<id>\d+)")


class Moodle(System):
    name = "Moodle"
    exports_one_assignment = True
    place_of_points = "column Maximum Grade"

    def read_download(
        self, files: list[DownloadedFile], hints: DownloadHints
    ) -> list[SubmittedFile]:
        submitted = []
        for each in match_names(_FILE_NAME, files):
            name, participant = each.match["name"], each.match["id"]
            feedback_name = f"{name}_{participant}_assignsubmission_file_/feedback.html"
            receipt = Receipt(self.name, name, feedback_name=feedback_name)
            submitted.append(SubmittedFile(participant, receipt, each.parts, each.file))
        return submitted

    def read_gradebook(self, table: Table) -> GradebookFile | None:
        first_column = next(position for position, label in enumerate(table.labels) if label)
        identifier = table.position_of("identifier", default=first_column)
        participants = _participants(table, identifier)
        if not participants:
            return None
        rows = [row for _, row in participants]
        grade = _grade_column(table, rows, identifier)
        if not grade:
            return None

        between = range(identifier + 1, grade.position)
        ids = [at for at in between if table.labels[at] in ID_HEADERS or "@" in rows[0][at]]
        # The name follows the identifier, except in blind marking.
        names = [at for at in between[:1] if "status" not in table.labels[at]]
        students = [student_row(row, ids, names, key=number) for number, row in participants]
        return GradebookFile(self.name, table.sheet, students, [grade])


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


def _grade_column(table: Table, rows: list[Row], identifier: int) -> GradeColumn | None:
    if "grade" in table.labels:
        position, points = table.labels.index("grade"), None
        if "maximum grade" in table.labels:
            points = _shared_number(rows, table.labels.index("maximum grade"))
    elif maximum := _translated_maximum_column(table, rows, identifier):
        position, points = maximum - 1, _shared_number(rows, maximum)
    else:
        return None
    header = table.headers[position]
    return GradeColumn(position, header, header, points, takes_points="scale" not in table.labels)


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
