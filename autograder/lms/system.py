"""What the grader needs to know of a learning management system."""

from abc import ABC, abstractmethod

from .download import DownloadedFile, DownloadHints, SubmittedFile
from .gradebook import GradebookFile, Table


class System(ABC):
    #: Receipts store it, so it never changes.
    name: str
    #: Whether its downloads number each file, where the others date each attempt.
    numbers_files = False
    #: Whether a student has another id in each assignment.
    renumbers_students = False
    #: Whether the ids in its downloads are those that the school's lists have.
    shares_ids = True
    #: Whether its anonymous downloads give each student a code in the place of their id.
    hides_ids = False
    #: Whether it shows our feedback under the name of the student's own file.
    renames_feedback = False
    #: Whether its import takes every column of grades in the file, with no choice of columns.
    imports_every_column = False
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
