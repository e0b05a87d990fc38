"""Writing a release's cells into the gradebook in one transaction, with the marks following.

nbgrader's own step commits cell by cell, and refuses to add or remove one once there is work.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any

from nbgrader import api
from sqlalchemy import delete, select, update

from ..course.assignment import Assignment
from .autograded import read_autograded
from .shelf import Shelf, ShelvedMark, answers_in, rescaled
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


def doubt_marks(assignment: Assignment, notebook: str, grade_ids: list[str]) -> None:
    """Have the manual marks on these cells flagged, until a marker looks at each."""
    with assignment.course.gradebook() as gradebook:
        entry = gradebook.find_notebook(notebook, assignment.name)
        cells = [each.id for each in entry.grade_cells + entry.task_cells if each.name in grade_ids]
        is_marked = GRADES.c.cell_id.in_(cells) & GRADES.c.manual_score.is_not(None)
        gradebook.db.execute(update(GRADES).where(is_marked).values(needs_manual_grade=True))
        gradebook.db.commit()


class _Revision:
    """The changes to one notebook."""

    def __init__(self, assignment: Assignment, db: Any, notebook: Any) -> None:
        self._assignment, self._db, self._notebook = assignment, db, notebook
        self._answers_of = cache(self._read_answers)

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
                count = self._shelve(stored[name])
                kept = f" Its {_marks(count)} set aside, in case it comes back." if count else ""
                yield f"{label} is dropped.{kept}"
            elif (now := wanted[name]["max_score"]) != (before := stored[name].max_score):
                count = self._rescale(stored[name], now)
                scaled = f" Its {_marks(count)} scaled to match." if count else ""
                yield f"{label} goes from {before:g} to {now:g} points.{scaled}"

    def _rescale(self, cell: Any, points: float) -> int:
        if not points:
            self._shelve(cell)
        rows = [row for row in self._grades(cell) if row.manual_score is not None]
        for row in rows:
            score = rescaled(row.manual_score, cell.max_score, points)
            if not cell.max_score:
                shelf = Shelf(self._assignment, row.student_id)
                answer = self._answers_of(row.student_id).get(cell.name, "")
                mark = shelf.get(self._notebook.name, cell.name, answer)
                score = mark.score_out_of(points) if mark else None
            needs_marker = row.needs_manual_grade or score is None
            values = {"manual_score": score, "needs_manual_grade": needs_marker}
            self._db.execute(update(GRADES).filter_by(id=row.id).values(**values))
        return len(rows)

    def _shelve(self, cell: Any) -> int:
        comments = self._comments(cell.name)
        rows = self._grades(cell)
        for row in rows:
            # A mark that was given to an earlier answer is on the shelf already.
            is_stale = row.needs_manual_grade and row.manual_score is not None
            comment = comments.get(row.notebook_id)
            is_marked = comment or (row.manual_score, row.extra_credit) != (None, None)
            if is_marked and cell.max_score and not is_stale:
                mark = ShelvedMark(row.manual_score, cell.max_score, row.extra_credit, comment)
                answer = self._answers_of(row.student_id).get(cell.name, "")
                Shelf(self._assignment, row.student_id).put(
                    self._notebook.name, cell.name, answer, mark
                )
        return sum(row.manual_score is not None for row in rows)

    def _grades(self, cell: Any) -> list[Any]:
        query = select(GRADES, SUBMISSIONS.c.student_id).where(GRADES.c.cell_id == cell.id)
        return list(self._db.execute(query.select_from(SUBMISSIONS.join(NOTEBOOKS).join(GRADES))))

    def _comments(self, name: str) -> dict[str, str]:
        cells = self._notebook.solution_cells + self._notebook.task_cells
        ids = [cell.id for cell in cells if cell.name == name]
        rows = self._db.execute(select(COMMENTS).where(COMMENTS.c.cell_id.in_(ids)))
        return {row.notebook_id: row.manual_comment for row in rows}

    def _read_answers(self, student: str) -> dict[str, str]:
        return answers_in(read_autograded(self._assignment, student, self._notebook.name))

    def _remove(self, cell: Any) -> None:
        for table in (GRADES, COMMENTS):
            self._db.execute(delete(table).filter_by(cell_id=cell.id))
        self._db.delete(cell)


def _marks(count: int) -> str:
    return "1 mark by hand is" if count == 1 else f"{count} marks by hand are"
