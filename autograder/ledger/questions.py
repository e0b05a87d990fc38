"""Writing a release's cells into the gradebook in one transaction.

nbgrader's own step commits cell by cell, and refuses to add or remove one once there is work. The
marks by hand are in the ledger, so no change here can lose one.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from nbgrader import api
from sqlalchemy import delete, func, select

from ..course.assignment import Assignment
from .tables import COMMENTS, GRADES, NOTEBOOKS, SUBMISSIONS

Cells = Mapping[str, Mapping[str, Any]]


@dataclass(frozen=True)
class NotebookCells:
    """The columns of each kind of cell, by the cell's id."""

    kernelspec: str
    grade_cells: Cells
    task_cells: Cells
    solution_cells: Cells
    source_cells: Cells


_TABLES = {
    "grade_cells": api.GradeCell,
    "task_cells": api.TaskCell,
    "solution_cells": api.SolutionCell,
    "source_cells": api.SourceCell,
}
_RETURNING = "If it was dropped before, its marks return."
_NO_CELLS = NotebookCells("", {}, {}, {}, {})


def save_questions(assignment: Assignment, notebooks: Mapping[str, NotebookCells]) -> list[str]:
    """Save the cells, and return a line for each change that bears on existing work."""
    with assignment.course.gradebook() as gradebook:
        db = gradebook.db
        entry = db.query(api.Assignment).filter_by(name=assignment.name).one_or_none()
        if not entry:
            db.add(entry := api.Assignment(name=assignment.name, course_id=gradebook.course_id))
        known = {notebook.name: notebook for notebook in entry.notebooks}
        changes: list[str] = []
        for name in sorted({*known, *notebooks}):
            if name not in known:
                db.add(notebook := api.Notebook(name=name, assignment=entry))
                known[name] = notebook
            db.flush()
            revision = _Revision(assignment, db, known[name])
            changes += revision.apply(notebooks.get(name, _NO_CELLS))
            if name not in notebooks:
                db.execute(delete(NOTEBOOKS).filter_by(notebook_id=known[name].id))
                db.expire(known[name])
                db.delete(known[name])
        has_work = db.scalar(select(SUBMISSIONS.c.id).filter_by(assignment_id=entry.id).limit(1))
        db.commit()
    return changes if has_work else []


class _Revision:
    """The changes to one notebook."""

    def __init__(self, assignment: Assignment, db: Any, notebook: Any) -> None:
        self._assignment, self._db, self._notebook = assignment, db, notebook

    def apply(self, cells: NotebookCells) -> Iterator[str]:
        notebook = self._notebook
        notebook.kernelspec = cells.kernelspec
        stored = {kind: {cell.name: cell for cell in getattr(notebook, kind)} for kind in _TABLES}
        for kind in ("grade_cells", "task_cells"):
            yield from self._follow_points(stored[kind], getattr(cells, kind))
        for kind, table in _TABLES.items():
            wanted = getattr(cells, kind)
            for name in stored[kind].keys() - wanted.keys():
                self._remove(stored[kind][name])
            for name, columns in wanted.items():
                if name not in stored[kind]:
                    self._db.add(table(name=name, notebook=notebook, **columns))
                    continue
                for column, value in columns.items():
                    setattr(stored[kind][name], column, value)
        self._db.flush()

    def _follow_points(self, stored: Mapping[str, Any], wanted: Cells) -> Iterator[str]:
        for name in dict.fromkeys([*stored, *wanted]):
            label = self._assignment.question_label(self._notebook.name, name)
            if name not in stored:
                yield f"{label} is new. Work that lacks it gets 0 there, with a flag. {_RETURNING}"
            elif name not in wanted:
                count = self._count_marks(stored[name])
                kept = f" Its {_marks(count)} set aside, in case it comes back." if count else ""
                yield f"{label} is dropped.{kept}"
            elif (now := wanted[name]["max_score"]) != (before := stored[name].max_score):
                count = self._count_marks(stored[name])
                scaled = f" Its {_marks(count)} scaled to match." if count else ""
                yield f"{label} goes from {before:g} to {now:g} points.{scaled}"

    def _count_marks(self, cell: Any) -> int:
        return int(
            self._db.scalar(select(func.count(GRADES.c.manual_score)).filter_by(cell_id=cell.id))
        )

    def _remove(self, cell: Any) -> None:
        for table in (GRADES, COMMENTS):
            self._db.execute(delete(table).filter_by(cell_id=cell.id))
        self._db.delete(cell)


def _marks(count: int) -> str:
    return "1 mark by hand is" if count == 1 else f"{count} marks by hand are"
