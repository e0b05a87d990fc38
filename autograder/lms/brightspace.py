"""Brightspace: ``<user>-<folder> - <Name> - <time>/<file>``, and the gradebook's CSV export."""

import re
from collections.abc import Mapping
from datetime import datetime

from ..course.receipts import Receipt
from .download import DownloadedFile, DownloadHints, SubmittedFile, match_names
from .gradebook import NUMBER, GradebookFile, GradeColumn, Table, parse_number, student_row
from .lookup import StudentLookup
from .system import System

_FILE_NAME = re.compile(
    r"(?P<first>\d+)-(?P<second>\d+) - (?P<name>.+?) - "
    r"(?P<time>[^-]*\b\d{4}\b[^-]*?)(?: \(\d+\))?(?: - (?P<file>.+))?"
)
#: "sep 20, 2024 1035 pm" or "20 sep 2024 22_35".
_TIME = re.compile(
    r"(?:(?P<month>[a-z]{3})[a-z.]* (?P<day>\d\d?)"
    r"|(?P<day_first>\d\d?) (?P<month_second>[a-z]{3})[a-z.]*),? (?P<year>\d{4}),? "
    r"(?P<hour>\d\d?)[_:.]?(?P<minute>\d\d)(?: ?(?P<half>[ap])\.?m\.?)?"
)
_MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]
_GRADE_HEADER = re.compile(
    rf"(?i)(?P<title>.*?) points grade(?:.*?maxpoints: *(?P<points>{NUMBER}))?.*", re.DOTALL
)


class Brightspace(System):
    name = "Brightspace"
    matching_advice = "Export it with first and last names."

    def read_download(
        self, files: list[DownloadedFile], hints: DownloadHints
    ) -> list[SubmittedFile]:
        matches = match_names(_FILE_NAME, files)
        # One number is the student's, and the other is the assignment's and so never varies.
        firsts, seconds = ({each.match[key] for each in matches} for key in ("first", "second"))
        user = "second" if len(firsts) == 1 < len(seconds) else "first"
        submitted = []
        for each in matches:
            match = each.match
            time, feedback_name = _parse_time(match["time"]), _feedback_name(match)
            receipt = Receipt(self.name, match["name"], time, feedback_name=feedback_name)
            submitted.append(SubmittedFile(match[user], receipt, each.parts, each.file))
        return submitted

    def read_gradebook(self, table: Table) -> GradebookFile | None:
        columns = [
            GradeColumn(position, match[0], match["title"], parse_number(match["points"]))
            for position, match in table.matching_headers(_GRADE_HEADER).items()
        ]
        if "end-of-line indicator" not in table.labels and not (table.id_columns and columns):
            return None
        students = [student_row(row, table.id_columns, table.name_columns) for row in table.rows]
        return GradebookFile(self.name, table.sheet, students, columns)

    def find_rows(
        self, receipts: Mapping[str, Receipt], lookup: StudentLookup
    ) -> dict[str, list[int]]:
        """Go by name, since the download's ids are as a rule none of those in the gradebook."""
        by_id = {student: lookup.by_any_id(student) for student in receipts}
        by_name = {student: lookup.by_name(receipt.name) for student, receipt in receipts.items()}
        agreeing = sum(bool(set(by_id[each]) & set(by_name[each])) for each in receipts)
        ids_are_shared = 2 * agreeing > len(receipts)
        return by_id if ids_are_shared or not lookup.has_names else by_name


def _feedback_name(match: re.Match[str]) -> str:
    if match["file"]:  # the download has no folders
        return f"{match[0][: match.end('time')]} - feedback.html"
    return f"{match[0]}/feedback.html"


def _parse_time(text: str) -> str:
    """Return the time in ISO format, or nothing if it is in a language that we cannot read."""
    match = _TIME.fullmatch(" ".join(text.lower().split()))
    if not match:
        return ""
    hour = int(match["hour"])
    if match["half"]:
        hour = hour % 12 + (12 if match["half"] == "p" else 0)
    try:
        month = _MONTHS.index(match["month"] or match["month_second"]) + 1
        day = int(match["day"] or match["day_first"])
        return datetime(int(match["year"]), month, day, hour, int(match["minute"])).isoformat()
    except ValueError:
        return ""
