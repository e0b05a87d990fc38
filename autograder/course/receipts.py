"""What the download said about a submission. It is kept beside the student's files."""

from dataclasses import asdict, dataclass, field
from pathlib import Path

from ..common.storage import known_fields, read_json, write_json
from .assignment import Assignment

RECEIPT = ".receipt.json"


@dataclass(frozen=True)
class Receipt:
    #: The LMS's name, or empty for a plain folder.
    lms: str = ""
    name: str = ""
    #: On the LMS's clock, which has no zone.
    time: str = ""
    #: Orders attempts where there is no time.
    serial: int = 0
    flagged_late: bool = False
    #: The ids that the student may have, if the file names left a doubt.
    possible_ids: list[str] = field(default_factory=list)
    #: Under which the LMS takes feedback back.
    feedback_name: str = ""
    #: Files that were too large or unreadable.
    refusals: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    attention: list[str] = field(default_factory=list)

    @property
    def order(self) -> tuple[str, int]:
        return self.time, self.serial


def read_receipt(assignment: Assignment, student: str) -> Receipt:
    stored = read_json(assignment.folder("submitted", student) / RECEIPT)
    return Receipt(**known_fields(stored, Receipt))


def write_receipt(folder: Path, receipt: Receipt) -> None:
    write_json(folder / RECEIPT, asdict(receipt))
