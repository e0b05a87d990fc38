"""What the grader needs to know of a learning management system."""

from abc import ABC, abstractmethod
from collections.abc import Mapping

from ..course.receipts import Receipt
from .download import DownloadedFile, DownloadHints, SubmittedFile
from .gradebook import GradebookFile, Table
from .lookup import StudentLookup


class System(ABC):
    #: Receipts store it, so it never changes.
    name: str
    #: Whether its downloads number each file, where the others date each attempt.
    numbers_files = False
    #: Whether its gradebook file is of one assignment, so that the column needs no title.
    exports_one_assignment = False
    #: Where its gradebook file states a column's points, if it always does.
    place_of_points = ""
    #: What to try when no submission matches a row of its gradebook file.
    matching_advice = ""

    @abstractmethod
    def read_download(
        self, files: list[DownloadedFile], hints: DownloadHints
    ) -> list[SubmittedFile]:
        """Return the files that name a student, or none if this system did not name them.

        Each receipt has the name under which the system takes feedback back, if it does.
        """

    @abstractmethod
    def read_gradebook(self, table: Table) -> GradebookFile | None:
        """Return the gradebook, or None if this system did not export the table."""

    def find_rows(
        self, receipts: Mapping[str, Receipt], lookup: StudentLookup
    ) -> dict[str, list[int]]:
        """Return the rows that may be each student's, if their id came from this system."""
        rows = {}
        for student, receipt in receipts.items():
            if lookup.lms == self.name:
                keys = receipt.possible_ids or [student]
                rows[student] = sorted({row for key in keys for row in lookup.by_key(key)})
            elif student.isdigit():  # one system's numbers mean nothing to another
                rows[student] = []
            else:
                rows[student] = lookup.by_any_id(student)
        return rows
