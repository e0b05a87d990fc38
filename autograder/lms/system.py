"""What the grader needs to know of a learning management system."""

from abc import ABC, abstractmethod
from collections.abc import Mapping

from ..course.receipts import Receipt
from ..course.roster import Person
from .download import DownloadedFile, DownloadHints, SubmittedFile
from .gradebook import GradebookFile, Table
from .lookup import PersonLookup


class System(ABC):
    #: Receipts store it, so it never changes.
    name: str
    #: Whether its downloads number each file, where the others date each attempt.
    numbers_files = False
    #: Whether a student has another id in each assignment.
    renumbers_students = False
    #: Whether it shows our feedback under the name of the student's own file.
    renames_feedback = False
    #: The file that it adds to each download.
    own_file = ""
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

    def find_people(
        self, receipts: Mapping[str, Receipt], lookup: PersonLookup, assignment: str
    ) -> dict[str, list[Person]]:
        """Return who may be meant by each id of a download from this system."""
        return {
            student: self._with_id(receipt.possible_ids or [student], lookup)
            for student, receipt in receipts.items()
        }

    def _with_id(self, ids: list[str], lookup: PersonLookup) -> list[Person]:
        people = [person for each in ids for person in lookup.by_key(self.name, each)] or [
            person
            for each in ids
            for person in lookup.by_any_id(each)
            # One system's numbers mean nothing to another.
            if not each.isdigit() or any(not file.lms for file, _ in person.rows)
        ]
        return list(dict.fromkeys(people))
