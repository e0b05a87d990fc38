"""Reading back where each student stands."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from nbgrader.api import MissingEntry

from ..assignment import Assignment


@dataclass(frozen=True)
class Mark:
    """The score of one graded cell. It is None for a written answer that awaits its marker."""

    score: float | None
    points: float
    written: bool


@dataclass(frozen=True)
class Result:
    """Either marks by nbgrader cell id, or the `problem` that left the student without any."""

    student: str
    problem: str = ""
    marks: dict[str, Mark] = field(default_factory=dict)
    comments: dict[str, str] = field(default_factory=dict)
    penalty: float = 0
    #: What the instructor should look into before the score is final.
    attention: list[str] = field(default_factory=list)

    @property
    def score(self) -> float:
        return max(0, sum(mark.score or 0 for mark in self.marks.values()) - self.penalty)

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


def problem_path(assignment: Assignment, student: str) -> Path:
    return assignment.folder("autograded", student) / "not-graded.txt"


def attention_path(assignment: Assignment, student: str) -> Path:
    return assignment.folder("autograded", student) / "attention.txt"


def read_results(assignment: Assignment) -> list[Result]:
    """Everyone who has handed something in, whether or not it could be graded."""
    with assignment.course.gradebook() as gradebook:
        graded = {entry.student_id for entry in gradebook.assignment_submissions(assignment.name)}
        students = sorted(graded.union(assignment.students()))
        return [_result(gradebook, assignment, student) for student in students]


def read_result(assignment: Assignment, student: str) -> Result:
    with assignment.course.gradebook() as gradebook:
        return _result(gradebook, assignment, student)


def _result(gradebook: Any, assignment: Assignment, student: str) -> Result:
    if (path := problem_path(assignment, student)).exists():
        return Result(student, path.read_text("utf-8").strip())
    not_graded = Result(student, f"Not graded yet. Run `mvncourse grade {assignment.name}`.")
    try:
        notebook = gradebook.find_submission_notebook(assignment.name, assignment.name, student)
    except MissingEntry:
        return not_graded

    written = {
        cell.name for cell in notebook.notebook.solution_cells + notebook.notebook.task_cells
    }
    marks = {
        grade.name: Mark(
            None if grade.auto_score is None and grade.manual_score is None else grade.score,
            grade.max_score,
            written=grade.name in written,
        )
        for grade in notebook.grades
    }
    if any(mark.score is None and not mark.written for mark in marks.values()):
        return not_graded
    comments = {c.name: c.manual_comment for c in notebook.comments if c.manual_comment}
    path = attention_path(assignment, student)
    attention = path.read_text("utf-8").splitlines() if path.exists() else []
    return Result(student, "", marks, comments, notebook.late_submission_penalty or 0, attention)
