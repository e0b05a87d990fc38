"""Canvas: ``<name>[_LATE]_<user>_<attachment>_<file>``, and the gradebook's CSV export."""

import re
from collections import defaultdict
from itertools import takewhile

from ..course.receipts import Receipt
from .download import DownloadedFile, DownloadHints, NameMatch, SubmittedFile, match_names
from .gradebook import (
    NUMBER,
    GradebookFile,
    GradeColumn,
    StudentRow,
    Table,
    id_in,
    lacks_points,
    parse_number,
    unclear_points,
)
from .system import System

_FILE_NAME = re.compile(
    r"(?:(?P<anonymous>(?:LATE_)?anon)_(?P<code>[A-Za-z0-9]+)|(?P<name>.*?)_(?P<user>\d+))"
    r"_(?:(?P<serial>\d+)_(?P<file>.+)|(?P<typed>(?:text|link)\.html))"
)
_GRADE_HEADER = re.compile(r"(?P<title>.*)(?: \(| ?（)\d+[)）]", re.DOTALL)
#: What a student's cell may hold in a column of points. "N/A" is for work that was not assigned.
_POINTS_CELL = re.compile(rf"(?i)|-|ex|excused|n/a|-?{NUMBER} ?%?")


class Canvas(System):
    name = "Canvas"
    numbers_files = True
    hides_ids = True
    renames_feedback = True
    imports_every_column = True

    def read_download(
        self, files: list[DownloadedFile], hints: DownloadHints
    ) -> list[SubmittedFile]:
        matches = match_names(_FILE_NAME, files)
        names_by_user = defaultdict(set)
        for each in matches:
            names_by_user[each.match["user"]].add(_student_name(each.match))
        if any(len(names) > 1 for names in names_by_user.values()):
            return []  # such as ada_2027_01_work.ipynb: the number is no id
        return [self._submitted_file(each) for each in matches]

    def _submitted_file(self, named: NameMatch) -> SubmittedFile:
        match = named.match
        label = match["anonymous"] or match["name"]
        receipt = Receipt(
            self.name,
            name=_student_name(match),
            serial=int(match["serial"] or 0),
            flagged_late="LATE" in label.split("_"),
            feedback_name=match[0] if match[0] == named.file.name else f"{match[0]}.zip",
        )
        parts = (match["typed"],) if match["typed"] else named.parts
        return SubmittedFile(match["user"] or match["code"], receipt, parts, named.file)

    def read_gradebook(self, table: Table) -> GradebookFile | None:
        if "id" not in table.labels or {"student", "section"}.isdisjoint(table.labels):
            return None
        if not table.matching_headers(_GRADE_HEADER) and "sis user id" not in table.labels:
            return None  # a list of the instructor's own
        user = table.labels.index("id")
        students = [
            table.student(row, table.id_columns, table.name_columns, key=id_in(row[user]))
            for row in table.rows
            if row[user]
        ]
        columns = []
        for position, match in table.matching_headers(_GRADE_HEADER).items():
            stated = _stated_points(table, user, position)
            points = parse_number(stated)
            refusal = lacks_points("row Points Possible") if points is None else ""
            refusal = _other_grades(students, position) or unclear_points(stated) or refusal
            columns.append(GradeColumn(position, match[0], match["title"], points, refusal))
        return GradebookFile(self.name, table.sheet, students, columns)


def _student_name(match: re.Match[str]) -> str:
    return (match["name"] or "").removesuffix("_LATE")


def _stated_points(table: Table, user_column: int, column: int) -> str:
    # The rows of points and of posting policies have no id. A sort may have moved them down.
    labelled = [row for row in table.rows if "points possible" in map(str.casefold, row)]
    rows = labelled or takewhile(lambda row: not row[user_column], table.rows)
    stated = {row[column] for row in rows if parse_number(row[column]) is not None}
    return stated.pop() if len(stated) == 1 else ""


def _other_grades(students: list[StudentRow], column: int) -> str:
    """Return a refusal if the column holds grades that are not points, such as "complete"."""
    for row in (student.cells for student in students):
        if not _POINTS_CELL.fullmatch(row[column]):
            return (
                f"has {row[column]!r} in row {row.position + 1}, so it does not hold points. "
                "Have Canvas display that assignment's grade as points, and export it again."
            )
    return ""
