"""nbgrader's own tables, and an assignment's place in them.

Its API commits cell by cell, and loads a dozen subqueries with every row. Statements on the tables
let one transaction hold a whole submission.
"""

import json
from dataclasses import dataclass
from typing import Any

from nbgrader import api

from ..common.errors import CourseError
from ..common.hashing import fingerprint
from ..course.assignment import Assignment
from ..course.releases import contents_of

ASSIGNMENTS: Any = api.Assignment.__table__
STUDENTS: Any = api.Student.__table__
SUBMISSIONS: Any = api.SubmittedAssignment.__table__
NOTEBOOKS: Any = api.SubmittedNotebook.__table__
GRADES: Any = api.Grade.__table__
COMMENTS: Any = api.Comment.__table__


@dataclass(frozen=True)
class GradedCell:
    name: str
    points: float
    written: bool


@dataclass(frozen=True)
class NotebookEntry:
    """A notebook of the gradebook. Its cells are given by their ids there."""

    id: str
    name: str
    graded: dict[str, GradedCell]
    commented: dict[str, str]

    @property
    def points(self) -> float:
        return sum(cell.points for cell in self.graded.values())


def read_notebook_entries(
    gradebook: Any, assignment: Assignment
) -> tuple[str, dict[str, NotebookEntry]]:
    """Return the assignment's id, and its notebooks by name."""
    try:
        entry = gradebook.find_assignment(assignment.name)
    except api.MissingEntry:
        raise CourseError(
            f"There are no grades yet. First run: {assignment.command('grade')} DOWNLOAD"
        ) from None
    notebook_entries = {}
    for notebook in entry.notebooks:
        commented = {cell.id: cell.name for cell in notebook.solution_cells + notebook.task_cells}
        graded = {
            cell.id: GradedCell(
                cell.name,
                cell.max_score,
                cell.name in commented.values() or cell.cell_type != "code",
            )
            for cell in notebook.grade_cells + notebook.task_cells
        }
        notebook_entries[notebook.name] = NotebookEntry(
            notebook.id, notebook.name, graded, commented
        )
    return entry.id, dict(sorted(notebook_entries.items()))


def scoring_fingerprint(gradebook: Any, assignment: Assignment) -> str:
    """Return a hash of the points, the locked code and the files of the present release."""
    cells = []
    for notebook in gradebook.find_assignment(assignment.name).notebooks:
        answers = {cell.name for cell in notebook.solution_cells}
        points = {cell.name: cell.max_score for cell in notebook.grade_cells + notebook.task_cells}
        for cell in notebook.source_cells:
            code = cell.source if cell.cell_type == "code" and cell.name not in answers else None
            if code is not None or cell.name in points:
                cells.append([notebook.name, cell.name, points.get(cell.name), code])
    files = contents_of(assignment.folder("release"), "*.ipynb")
    return fingerprint(json.dumps(sorted(cells, key=lambda cell: cell[:2])), files)
