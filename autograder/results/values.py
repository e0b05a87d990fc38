"""Where each student stands, as plain values that feedback and export can use."""

from dataclasses import astuple, dataclass, field
from datetime import datetime, timedelta
from enum import Enum, auto
from operator import attrgetter

from ..checking.personal import normalize_student_id
from ..common.flags import Flag, Kind, flag_lines
from ..common.hashing import fingerprint
from ..course.receipts import Receipt
from ..people import Person
from .facts import CellKey
from .marks import Mark
from .owners import Owners

_SCORE, _POINTS = attrgetter("score"), attrgetter("points")


class Status(Enum):
    GRADED = auto()
    #: It has yet to be graded.
    WAITING = auto()
    #: Its scores are of an earlier release, and are held back until it is graded again.
    OUTDATED = auto()
    #: It needs other files from the student.
    UNGRADABLE = auto()


@dataclass(slots=True)
class StudentResult:
    """Either marks, or the `problem` that left the student without any."""

    #: The name of the submission's folder.
    student: str
    receipt: Receipt
    problem: str = ""
    status: Status = Status.GRADED
    marks: dict[CellKey, Mark] = field(default_factory=dict)
    comments: dict[CellKey, str] = field(default_factory=dict)
    #: In UTC, and with no zone.
    handed_in: datetime | None = None
    extension: timedelta | None = None
    penalty: float = 0
    #: A sentence on how late it was.
    lateness: str = ""
    notes: list[str] = field(default_factory=list)
    flags: list[Flag] = field(default_factory=list)
    #: How each test failed, by its question.
    failures: dict[str, str] = field(default_factory=dict)
    owners: Owners = field(default_factory=Owners)
    #: Those who handed it in, whether or not it is sure who they are.
    senders: list[Person] = field(default_factory=list)
    #: The student's id in the LMS's download.
    lms_id: str = ""
    #: A hash of the files that count.
    work: str = ""

    def flag(self, kind: Kind, message: str) -> None:
        """Add a flag on the submission as a whole."""
        self.flags.append(Flag(self.student, "", kind, message))

    @property
    def awaits_grading(self) -> bool:
        return self.status in (Status.WAITING, Status.OUTDATED)

    @property
    def ids(self) -> set[str]:
        """Every id of the student, or of the group's members, as `normalize_student_id` has it."""
        own = filter(None, [self.student, self.lms_id, *self.receipt.possible_ids])
        return set(map(normalize_student_id, own)) | self.owners.ids

    @property
    def label(self) -> str:
        name = self.receipt.name or self.owners.group
        return f"{self.student} ({name})" if name else self.student

    @property
    def flag_lines(self) -> list[str]:
        return flag_lines(self.flags)

    @property
    def own_flag_lines(self) -> list[str]:
        """Those that the student may see. The others can name a classmate."""
        return flag_lines(flag for flag in self.flags if flag.kind not in ("person", "download"))

    @property
    def score(self) -> float:
        earned = sum(filter(None, map(_SCORE, self.marks.values())))
        return round(max(0.0, float(earned) - self.penalty), 6)

    @property
    def points(self) -> float:
        return float(sum(map(_POINTS, self.marks.values())))

    @property
    def automatic_score(self) -> float:
        return sum(mark.score or 0 for mark in self.marks.values() if not mark.written)

    @property
    def automatic_points(self) -> float:
        return sum(mark.points for mark in self.marks.values() if not mark.written)

    @property
    def unmarked(self) -> list[Mark]:
        return [mark for mark in self.marks.values() if mark.score is None]


@dataclass(frozen=True)
class ClassResults:
    results: list[StudentResult]
    #: What the instructor should know, though no score is in doubt.
    notices: list[str]
    #: Those that concern the class as a whole.
    flags: list[Flag] = field(default_factory=list)
    #: Those whose work the instructor has taken out of the submitted folder.
    taken_out: frozenset[Person] = frozenset()

    @property
    def flag_lines(self) -> list[str]:
        return flag_lines(self.flags)

    def flags_on(self, result: StudentResult) -> list[Flag]:
        """Return the student's own flags, and those of the class that bear on their score."""
        shared = (f for f in self.flags if not f.question or f.question in result.failures)
        return [*result.flags, *shared]


def flag_id(flag: Flag, result: StudentResult | None = None) -> str:
    """Return a hash of the flag and the work, so that another attempt raises it anew."""
    return fingerprint(repr([astuple(flag), result and result.work]))[:16]
