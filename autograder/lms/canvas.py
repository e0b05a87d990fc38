"""Canvas: ``<name>[_LATE]_<user>_<attachment>_<file>``, and the gradebook's CSV export."""

import re
from collections import defaultdict
from itertools import takewhile

from ..course.receipts import Receipt
from .download import DownloadedFile, DownloadHints, NameMatch, SubmittedFile, match_names
from .gradebook import GradebookFile, GradeColumn, Table, lacks_points, parse_number
from .system import System

_FILE_NAME = re.compile(
    r"(?:(?P<anonymous>(?:LATE_)?anon)_(?P<code>[A-Za-z0-9]+)|(?P<name>.*?)_(?P<user>\d+))"
    r"_(?:(?P<serial>\d+)_(?P<file>.+)|(?P<typed>(?:text|link)\.html))"
)
_GRADE_HEADER = re.compile(r"(?P<title>.*) \(\d+\)", re.DOTALL)


class Canvas(System):
    name = "Canvas"
    numbers_files = True
    renames_feedback = True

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
            table.student(row, table.id_columns, table.name_columns, key=row[user])
            for row in table.rows
            if row[user]
        ]
        columns = []
        for position, match in table.matching_headers(_GRADE_HEADER).items():
            points = _points(table, user, position)
            refusal = lacks_points("row Points Possible") if points is None else ""
            columns.append(GradeColumn(position, match[0], match["title"], points, refusal))
        return GradebookFile(self.name, table.sheet, students, columns)


def _student_name(match: re.Match[str]) -> str:
    return (match["name"] or "").removesuffix("_LATE")


def _points(table: Table, user_column: int, column: int) -> float | None:
    # The rows of points and of posting policies have no id. A sort may have moved them down.
    labelled = [row for row in table.rows if "points possible" in map(str.casefold, row)]
    rows = labelled or takewhile(lambda row: not row[user_column], table.rows)
    numbers = {parse_number(row[column]) for row in rows} - {None}
    return numbers.pop() if len(numbers) == 1 else None
