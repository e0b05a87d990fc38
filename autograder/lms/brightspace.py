"""Brightspace: ``<user>-<folder> - <Name> - <time>/<file>``, and the gradebook's CSV export.

A school's own id, or a group's name, may stand before the student's name.
"""

import re
from collections.abc import Mapping

from ..common.times import parse_time
from ..course.receipts import Receipt
from ..course.roster import Person
from .download import DownloadedFile, DownloadHints, SubmittedFile, match_names
from .gradebook import NUMBER, GradebookFile, GradeColumn, Table, parse_number
from .lookup import PersonLookup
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
            GradeColumn(position, match[0], match["title"], parse_number(match["points"]))
            for position, match in table.matching_headers(_GRADE_HEADER).items()
        ]
        if "end of line indicator" not in table.labels and not (table.id_columns and columns):
            return None
        students = [table.student(row, table.id_columns, table.name_columns) for row in table.rows]
        return GradebookFile(self.name, table.sheet, students, columns)

    def find_people(
        self, receipts: Mapping[str, Receipt], lookup: PersonLookup, assignment: str
    ) -> dict[str, list[Person]]:
        """Go by the school's id or by name, since the download's numbers are as a rule its own."""
        by_id = {student: lookup.by_any_id(student) for student in receipts}
        by_name = {student: lookup.by_name(receipt.name) for student, receipt in receipts.items()}
        agreeing = sum(bool(set(by_id[each]) & set(by_name[each])) for each in receipts)
        ids_are_shared = 2 * agreeing > len(receipts)
        people = by_id if ids_are_shared or not lookup.has_names else by_name
        return {
            student: [person for each in receipt.possible_ids for person in lookup.by_any_id(each)]
            or people[student]
            for student, receipt in receipts.items()
        }


def _feedback_name(match: re.Match[str]) -> str:
    if match["file"]:  # the download has no folders
        return f"{match[0][: match.end('time')]} - feedback.html"
    return f"{match[0]}/feedback.html"
