"""What is known of a student's last grading, other than scores."""

from dataclasses import asdict, dataclass, field, replace

from ..common.flags import Flag
from ..common.storage import known_fields, read_json, write_json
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
    flags: list[Flag] = field(default_factory=list)
    missing_packages: list[str] = field(default_factory=list)
    #: How each test failed, by its question, to be compared across the class.
    failures: dict[str, str] = field(default_factory=dict)
    #: What was typed in place of the student's id, for personal numbers.
    typed_ids: list[str] = field(default_factory=list)
    #: The `scoring` hash of the release that the scores were made against.
    scoring: str = ""
    #: The number of the release that the student worked on, or 0 if it is not known.
    worked_on: int = 0
    #: A hash of the student's files alone.
    work: str = ""


def read_state(assignment: Assignment, student: str) -> GradingState:
    stored = read_json(assignment.folder("autograded", student) / _FILE)
    flags = [Flag(**known_fields(each, Flag)) for each in stored.get("flags", [])]
    # Version 0.1.0 stored sentences alone.
    flags += [Flag(student, "", "guess", sentence) for sentence in stored.get("attention", [])]
    return replace(GradingState(**known_fields(stored, GradingState)), flags=flags)


def write_state(assignment: Assignment, student: str, state: GradingState) -> None:
    write_json(assignment.folder("autograded", student) / _FILE, asdict(state))


def withhold_scores(assignment: Assignment, student: str) -> None:
    """Keep the old scores out of exports until the next state is written, even if we are killed."""
    problem = f"Grading is unfinished. Run `{assignment.command('grade')}`."
    write_state(assignment, student, GradingState(problem=problem))
