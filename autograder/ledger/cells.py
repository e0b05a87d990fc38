"""An assignment's cells, as a release has put them into nbgrader's tables."""

import json
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

from nbgrader import api
from sqlalchemy import select

from ..common.errors import CourseError
from ..common.hashing import fingerprint
from ..course.assignment import Assignment
from ..course.releases import contents_of
from ..results.facts import CellKey, Question
from .connection import Connection
from .tables import ASSIGNMENTS

_NOTEBOOKS, _CELLS, _SOURCES = (
    each.__table__ for each in (api.Notebook, api.BaseCell, api.SourceCell)
)


@dataclass
class ReleasedCells:
    #: The assignment's id in the gradebook, and its due date there.
    id: str
    due: datetime | None
    #: The gradebook's ids of the notebooks, the graded cells, and the cells that take a comment.
    notebooks: dict[str, str]
    graded: dict[CellKey, str] = field(default_factory=dict)
    commented: dict[CellKey, str] = field(default_factory=dict)
    questions: dict[CellKey, Question] = field(default_factory=dict)
    #: A hash of the points, the locked code and the files. Rewording a prompt leaves it as it is.
    release: str = ""


def read_released_cells(db: Connection, assignment: Assignment) -> ReleasedCells:
    entries = db.read(select(ASSIGNMENTS).filter_by(name=assignment.name))
    if not entries:
        raise CourseError(
            f"There are no grades yet. First run: {assignment.command('grade')} DOWNLOAD"
        )
    notebooks = db.read(select(_NOTEBOOKS).filter_by(assignment_id=entries[0].id).order_by("name"))
    cells = ReleasedCells(
        entries[0].id, entries[0].duedate, {row.name: row.id for row in notebooks}
    )
    scored = [entry for row in notebooks for entry in _add_notebook(db, assignment, row, cells)]
    files = contents_of(assignment.folder("release"), "*.ipynb")
    cells.release = fingerprint(json.dumps(sorted(scored, key=lambda entry: entry[:2])), files)
    return cells


def _add_notebook(
    db: Connection, assignment: Assignment, notebook: Any, cells: ReleasedCells
) -> list[list[Any]]:
    """Add a notebook's cells, and return all in it that a score depends on."""

    def of_kind(kind: Any) -> dict[str, Any]:
        query = select(_CELLS.c.name, kind.__table__).join_from(_CELLS, kind.__table__)
        return {row.name: row for row in db.read(query.where(_CELLS.c.notebook_id == notebook.id))}

    answers, tasks = of_kind(api.SolutionCell), of_kind(api.TaskCell)
    graded, commented = of_kind(api.GradeCell) | tasks, answers | tasks
    for name, row in (commented | graded).items():
        key, label = (notebook.name, name), assignment.question_label(notebook.name, name)
        points = row.max_score if name in graded else None
        is_written = name in commented or row.cell_type != "code"
        cells.questions[key] = Question(label, points, is_written, name in commented)
    cells.graded |= {(notebook.name, name): row.id for name, row in graded.items()}
    cells.commented |= {(notebook.name, name): row.id for name, row in commented.items()}

    scored = []
    for row in db.read(select(_SOURCES).filter_by(notebook_id=notebook.id)):
        code = row.source if row.cell_type == "code" and row.name not in answers else None
        if code is not None or row.name in graded:
            points = graded[row.name].max_score if row.name in graded else None
            scored.append([notebook.name, row.name, points, code])
    return scored
