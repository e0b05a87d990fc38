"""What a download says about one submission."""

from dataclasses import dataclass, field

#: The file in which nbgrader keeps the time of handing in.
TIMESTAMP = "timestamp.txt"


@dataclass(frozen=True)
class Receipt:
    #: The LMS's name, or empty for a plain folder.
    lms: str = ""
    name: str = ""
    #: In ISO format. Without a zone, it is on the LMS's clock.
    time: str = ""
    #: The number by which the LMS orders attempts, where it gives no time.
    serial: int = 0
    flagged_late: bool = False
    #: The ids that the student may have, if the file names left a doubt or gave another.
    possible_ids: list[str] = field(default_factory=list)
    #: The name under which the LMS takes feedback back.
    feedback_name: str = ""
    #: A sentence on each file that was too large or unreadable.
    refusals: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    #: A time that could not be read, as it was written.
    unread_time: str = ""
    #: Who handed it in, if the download lists them. Each has a `name` and ids.
    submitters: list[dict[str, str]] = field(default_factory=list)
