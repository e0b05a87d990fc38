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
    #: In ISO format. Without a zone, it is on the LMS's clock.
    time: str = ""
    #: Orders attempts where there is no time.
    serial: int = 0
    flagged_late: bool = False
    #: The ids that the student may have, if the file names left a doubt or gave another.
    possible_ids: list[str] = field(default_factory=list)
    #: Under which the LMS takes feedback back.
    feedback_name: str = ""
    #: Files that were too large or unreadable.
    refusals: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    #: Why another attempt, or none, may be the one that should count.
    attention: list[str] = field(default_factory=list)
    #: The student's id in the download, if their folder has another.
    lms_id: str = ""
    #: The id that the attempt came under, if its folder has another.
    sent_as: str = ""
    #: A time that could not be read, as it was written.
    unread_time: str = ""
    #: Who handed it in, if the download lists them. Each has a `name` and ids.
    submitters: list[dict[str, str]] = field(default_factory=list)
    #: Whether it came another way, and replaces what the LMS has.
    is_replacement: bool = False
    #: The number of the download that brought it.
    download: int = 0
    #: Of the files as they were put here, so that an edit by hand can be told.
    digest: str = ""


def read_receipt(assignment: Assignment, student: str) -> Receipt:
    return receipt_in(assignment.folder("submitted", student))


def receipt_in(folder: Path) -> Receipt:
    return Receipt(**known_fields(read_json(folder / RECEIPT), Receipt))


def write_receipt(folder: Path, receipt: Receipt) -> None:
    write_json(folder / RECEIPT, asdict(receipt))
