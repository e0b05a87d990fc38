"""Brightspace: ``<user>-<folder> - <Name> - <time>/<file>``, and the gradebook's CSV export.

A school's own id, or a group's name, may stand before the student's name.
"""

import re

from ..common.times import parse_time
from ..course.receipts import Receipt
from .download import DownloadedFile, DownloadHints, SubmittedFile, match_names
from .gradebook import NUMBER, GradebookFile, GradeColumn, Table, parse_number, unclear_points
from .system import System

_NO_DASH = r"(?:(?!- ).)"
_FILE_NAME = re.compile(
    r"(?P<first>\d+)-(?P<second>\d+) - (?P<who>.{1,200}?) ?- "
    rf"(?P<time>(?={_NO_DASH}{{0,40}}(?<!\d)20\d\d\D{_NO_DASH}{{0,30}}\d\d){_NO_DASH}+?)"
    r"(?: \(\d+\))?(?: - (?P<file>.+))?"
)
_GRADE_HEADER = re.compile(
    rf"(?i)(?P<title>.*?) points grade(?:.*?maxpoints: *(?P<points>{NUMBER}))?.*", re.DOTALL
)


class Brightspace(System):
    name = "Brightspace"
    shares_ids = False
    imports_every_column = True
    own_file = "index.html"
    matching_advice = "Export it with first and last names."

    def read_download(
        self, files: list[DownloadedFile], hints: DownloadHints
    ) -> list[SubmittedFile]:
        matches = match_names(_FILE_NAME, files)
        # One number is the student's, and the other is the assignment's and so never varies.
        firsts, seconds = ({each.match[key] for each in matches} for key in ("first", "second"))
        user = "second" if len(firsts) == 1 < len(seconds) else "first"
        return [
            SubmittedFile(each.match[user], self._receipt(each.match), each.parts, each.file)
            for each in matches
        ]

    def _receipt(self, match: re.Match[str]) -> Receipt:
        before, _, name = match["who"].rpartition(" - ")
        time = parse_time(match["time"])
        return Receipt(
            self.name,
            name,
            time.isoformat() if time else "",
            possible_ids=[before] if before else [],
            feedback_name=_feedback_name(match),
            unread_time="" if time else match["time"],
        )

    def read_gradebook(self, table: Table) -> GradebookFile | None:
        columns = [
            GradeColumn(
                position,
                match[0],
                match["title"],
                parse_number(match["points"]),
                unclear_points(match["points"]),
            )
            for position, match in table.matching_headers(_GRADE_HEADER).items()
        ]
        if "end of line indicator" not in table.labels and not (table.id_columns and columns):
            return None
        students = [table.student(row, table.id_columns, table.name_columns) for row in table.rows]
        return GradebookFile(self.name, table.sheet, students, columns)


def _feedback_name(match: re.Match[str]) -> str:
    if match["file"]:  # the download has no folders
        return f"{match[0][: match.end('time')]} - feedback.html"
    return f"{match[0]}/feedback.html"
