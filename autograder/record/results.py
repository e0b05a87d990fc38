"""Reading back where each student stands."""

from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any

from sqlalchemy import select

from ..course.assignment import Assignment
from ..course.cells import CHECK_SUFFIX
from ..course.receipts import Receipt, read_receipt
from .state import read_state
from .tables import COMMENTS, GRADES, NOTEBOOKS, SUBMISSIONS, NotebookEntry, read_notebook_entries

#: A notebook's name and the nbgrader id of a cell in it.
CellKey = tuple[str, str]


@dataclass(frozen=True, slots=True)
class Mark:
    """The score of one graded cell. It is None for a written answer that awaits its marker."""

    score: float | None
    points: float
    written: bool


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
    attention: list[str] = field(default_factory=list)

    @property
    def label(self) -> str:
        return f"{self.student} ({self.receipt.name})" if self.receipt.name else self.student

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


def read_results(assignment: Assignment) -> list[StudentResult]:
    """Everyone who has handed something in, whether or not it could be graded."""
    with assignment.course.gradebook() as gradebook:
        assignment_id, notebook_entries = read_notebook_entries(gradebook, assignment)
        penalties, grades, comments = (
            _rows_by_student(gradebook, assignment_id, table) for table in (None, GRADES, COMMENTS)
        )
    results = []
    for student in sorted({*grades, *assignment.students()}):
        state = read_state(assignment, student)
        result = StudentResult(student, read_receipt(assignment, student))
        if state.problem:
            result.problem = " ".join([*result.receipt.refusals, state.problem])
        else:
            result.notes = result.receipt.refusals + result.receipt.notes + state.notes
            result.attention = result.receipt.attention + state.attention
            result.penalty = sum(row.late_submission_penalty or 0 for row in penalties[student])
            _add_marks(result, notebook_entries, grades[student], comments[student])
            automatic = [mark.score for mark in result.marks.values() if not mark.written]
            if not penalties[student] or None in automatic:
                not_yet = f"Not graded yet. Run `mvncourse grade {assignment.name}`."
                result = StudentResult(student, result.receipt, not_yet)
        results.append(result)
    return results


def _rows_by_student(gradebook: Any, assignment_id: str, table: Any) -> dict[str, list[Any]]:
    """The rows of `table` under the submitted notebooks, or with None those themselves."""
    source = SUBMISSIONS.join(NOTEBOOKS)
    query = (
        select(SUBMISSIONS.c.student_id, NOTEBOOKS if table is None else table)
        .select_from(source if table is None else source.join(table))
        .where(SUBMISSIONS.c.assignment_id == assignment_id)
    )
    rows = defaultdict(list)
    for row in gradebook.db.execute(query).all():
        rows[row.student_id].append(row)
    return rows


def _add_marks(
    result: StudentResult,
    notebook_entries: dict[str, NotebookEntry],
    grades: list[Any],
    comments: list[Any],
) -> None:
    graded = {row.cell_id: row for row in grades}
    said = {row.cell_id: row.manual_comment for row in comments}
    for notebook, notebook_entry in notebook_entries.items():
        for cell_id, cell in notebook_entry.graded.items():
            row = graded.get(cell_id)
            score = row and (row.auto_score if row.manual_score is None else row.manual_score)
            if row and score is not None:
                score += row.extra_credit or 0
            result.marks[notebook, cell.name] = Mark(score, cell.points, cell.written)
            if row and row.manual_score is not None and row.needs_manual_grade:
                result.attention.append(
                    f"The answer {cell.name.removesuffix(CHECK_SUFFIX)} has changed since it was "
                    "marked by hand. The old mark still counts."
                )
        for cell_id, name in notebook_entry.commented.items():
            if comment := said.get(cell_id):
                result.comments[notebook, name] = comment
