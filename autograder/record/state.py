"""What is known of a student's last grading, other than scores."""

from dataclasses import asdict, dataclass, field

from ..common.storage import read_fields, write_json
from ..course.assignment import Assignment

_FILE = "grading.json"


@dataclass(frozen=True)
class GradingState:
    #: Of all that the outcome depends on. Empty if it is to be graded again anyway.
    fingerprint: str = ""
    #: Why the gradebook's scores, if it has any, do not count.
    problem: str = ""
    #: What was repaired.
    notes: list[str] = field(default_factory=list)
    #: What the instructor should look into before the score is final.
    attention: list[str] = field(default_factory=list)
    missing_packages: list[str] = field(default_factory=list)


def read_state(assignment: Assignment, student: str) -> GradingState:
    return GradingState(
        **read_fields(assignment.folder("autograded", student) / _FILE, GradingState)
    )


def write_state(assignment: Assignment, student: str, state: GradingState) -> None:
    write_json(assignment.folder("autograded", student) / _FILE, asdict(state))


def withhold_scores(assignment: Assignment, student: str) -> None:
    """Keep the old scores out of exports until the next state is written, even if we are killed."""
    problem = f"Grading is unfinished. Run `{assignment.command('grade')}`."
    write_state(assignment, student, GradingState(problem=problem))
