"""Where each student stands, as plain values that feedback and export can use."""

from dataclasses import dataclass, field

from ..checking.personal import normalize_student_id
from ..common.flags import Flag, flag_lines
from ..course.assignment import Assignment
from ..course.receipts import Receipt
from ..course.rubrics import RubricItem
from ..people import Owners

#: A notebook's name and the nbgrader id of a cell in it.
CellKey = tuple[str, str]


@dataclass(frozen=True, slots=True)
class Mark:
    """The score of one graded cell. It is None for a written answer that awaits its marker."""

    score: float | None
    points: float
    written: bool
    #: The question's rubric, if the mark was given with it, and the ids of the items that apply.
    rubric: tuple[RubricItem, ...] = ()
    applied: tuple[int, ...] = ()
    #: Whether the marker typed the score, so that the items need not add up to it.
    has_own_points: bool = False
    #: Why the score was overridden.
    reason: str = ""

    @property
    def applied_items(self) -> list[RubricItem]:
        return [item for item in self.rubric if item.id in self.applied]


@dataclass
class StudentResult:
    """Either marks, or the `problem` that left the student without any."""

    student: str
    receipt: Receipt
    problem: str = ""
    marks: dict[CellKey, Mark] = field(default_factory=dict)
    comments: dict[CellKey, str] = field(default_factory=dict)
    penalty: float = 0
    #: A sentence on how late it was.
    lateness: str = ""
    notes: list[str] = field(default_factory=list)
    flags: list[Flag] = field(default_factory=list)
    #: How each test failed, by its question.
    failures: dict[str, str] = field(default_factory=dict)
    owners: Owners = field(default_factory=Owners)
    #: What was typed in place of the student's id.
    typed_ids: list[str] = field(default_factory=list)
    #: Whether grading is all that it takes to end the `problem`.
    awaits_grading: bool = False
    #: Whether that is because its scores are of an earlier release.
    is_outdated: bool = False
    #: A hash of the files that were graded.
    work: str = ""

    def await_grading(self, cause: str, assignment: Assignment) -> None:
        self.problem, self.awaits_grading = f"{cause} Run `{assignment.command('grade')}`.", True

    @property
    def ids(self) -> set[str]:
        """Every id of the student, or of the group's members, as `normalize_student_id` has it."""
        own = filter(None, [self.student, self.receipt.lms_id, *self.receipt.possible_ids])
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
        earned = sum(mark.score or 0 for mark in self.marks.values())
        return round(max(0, earned - self.penalty), 6)

    @property
    def points(self) -> float:
        return sum(mark.points for mark in self.marks.values())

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

    @property
    def flag_lines(self) -> list[str]:
        return flag_lines(self.flags)

    @property
    def grades(self) -> dict[str, list[float] | None]:
        return {r.student: None if r.problem else [r.score, r.points] for r in self.results}

    def flags_on(self, result: StudentResult) -> list[Flag]:
        """Return the student's own flags, and those of the class that bear on their score."""
        shared = (f for f in self.flags if not f.question or f.question in result.failures)
        return [*result.flags, *shared]
