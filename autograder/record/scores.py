"""Writing one submission's scores, by nbgrader's rules, in one transaction."""

from collections.abc import Collection, Mapping
from functools import cache
from typing import Any

from nbformat import NotebookNode
from nbgrader import utils
from nbgrader.api import new_uuid
from sqlalchemy import bindparam, insert, select, update

from ..common.errors import Ungradable
from ..course.cells import nbgrader_metadata
from .shelf import Shelf, ShelvedMark, answers_in
from .tables import COMMENTS, GRADES, NOTEBOOKS, STUDENTS, SUBMISSIONS, NotebookEntry


def save_submission(connection: Any, assignment_id: str, student: str, name: str) -> str:
    """Make sure that the gradebook has the student and the submission, and return its id."""
    # Formgrader puts names into its pages unescaped.
    first, _, last = name.translate(dict.fromkeys(map(ord, '<>&"'))).rpartition(" ")
    known = connection.scalar(_id_query(STUDENTS, "id"), {"id": student})
    if not known:
        names = {"first_name": first or None, "last_name": last or None}
        connection.execute(_insert(STUDENTS), {"id": student, **names})
    return _found_or_made(connection, SUBMISSIONS, assignment_id=assignment_id, student_id=student)


def save_scores(
    connection: Any,
    submission_id: str,
    notebook_entry: NotebookEntry,
    notebook: NotebookNode | None,
    earlier: NotebookNode | None,
    shelf: Shelf,
) -> None:
    """Write the automatic scores of a notebook that takes the place of the `earlier` one.

    Where an answer has changed, the manual mark that it had before comes back. If there is none,
    the present one stays, and is flagged.
    """
    parent = _found_or_made(
        connection, NOTEBOOKS, notebook_id=notebook_entry.id, assignment_id=submission_id
    )
    cells = {
        nbgrader_metadata(cell).get("grade_id"): cell
        for cell in (notebook.cells if notebook else [])
    }
    grade_rows = _rows(connection, GRADES, parent, notebook_entry.graded)
    comment_rows = _rows(connection, COMMENTS, parent, notebook_entry.commented)
    comment_ids = {name: cell_id for cell_id, name in notebook_entry.commented.items()}
    comments: dict[str, dict[str, Any]] = {
        cell_id: {"auto_comment": "No response." if _is_untouched(cells.get(name)) else None}
        for name, cell_id in comment_ids.items()
    }

    before, now, grades = answers_in(earlier), answers_in(notebook), {}
    for cell_id, graded in notebook_entry.graded.items():
        name, row = graded.name, grade_rows.get(cell_id)
        score = score_of(cells[name]) if notebook else 0
        is_marked = row is not None and row.manual_score is not None
        is_stale = is_marked and grade_rows[cell_id].needs_manual_grade
        has_changed = name in before and before[name] != now.get(name)
        if row and has_changed and not is_stale and graded.points:
            said = comment_rows.get(comment_ids.get(name, ""))
            comment = said.manual_comment if said else None
            mark = ShelvedMark(row.manual_score, graded.points, row.extra_credit, comment)
            shelf.put(notebook_entry.name, name, before[name], mark)

        values = {"auto_score": score, "needs_manual_grade": score is None}
        if is_marked:
            values["needs_manual_grade"] = is_stale or has_changed
        shelved = shelf.get(notebook_entry.name, name, now.get(name, ""))
        if shelved and (has_changed or not row or (shelved.is_carried and not is_marked)):
            manual = shelved.score_out_of(graded.points)
            values |= {"manual_score": manual, "extra_credit": shelved.extra_credit}
            values["needs_manual_grade"] = manual is None and score is None
            if name in comment_ids:
                comments[comment_ids[name]]["manual_comment"] = shelved.comment
        grades[cell_id] = values
    _write(connection, GRADES, parent, grade_rows, grades)
    _write(connection, COMMENTS, parent, comment_rows, comments)


def score_of(cell: NotebookNode) -> float | None:
    if utils.is_task(cell):
        return None
    try:
        score: float | None = utils.determine_grade(cell)[0]
    except ValueError:
        raise Ungradable(
            f"The test {nbgrader_metadata(cell)['grade_id']} shows a number above its points, "
            "which nbgrader refuses. Look at it yourself."
        ) from None
    return score


def _is_untouched(cell: NotebookNode | None) -> bool:
    if cell is None:
        return True
    return not utils.is_task(cell) and nbgrader_metadata(cell).get(
        "checksum"
    ) == utils.compute_checksum(cell)


def _found_or_made(connection: Any, table: Any, **key: str) -> str:
    found: str | None = connection.scalar(_id_query(table, *key), key)
    if not found:
        found = str(new_uuid())
        connection.execute(_insert(table), {"id": found, **key})
    return found


def _rows(connection: Any, table: Any, parent: str, cells: Collection[str]) -> dict[str, Any]:
    rows = connection.execute(_rows_query(table), {"cells": list(cells), "parent": parent})
    return {row.cell_id: row for row in rows}


# Building a statement takes SQLAlchemy longer than running it, so each is built once.
_insert = cache(insert)


@cache
def _id_query(table: Any, *columns: str) -> Any:
    return select(table.c.id).filter_by(**{column: bindparam(column) for column in columns})


@cache
def _rows_query(table: Any) -> Any:
    # Naming the cells lets the table's one index serve, so a large class is no slower.
    is_wanted = table.c.cell_id.in_(bindparam("cells", expanding=True))
    return select(table).where(is_wanted, table.c.notebook_id == bindparam("parent"))


def _write(
    connection: Any,
    table: Any,
    parent: str,
    rows: Mapping[str, Any],
    values: Mapping[str, dict[str, Any]],
) -> None:
    for cell_id, row in rows.items():
        changes = {key: new for key, new in values[cell_id].items() if getattr(row, key) != new}
        if changes:
            connection.execute(update(table).where(table.c.id == row.id), changes)
    # Rows that are inserted together must all name the same columns.
    unset = dict.fromkeys(column for fields in values.values() for column in fields)
    if new_rows := [
        {"cell_id": cell_id, "notebook_id": parent, **unset, **fields}
        for cell_id, fields in values.items()
        if cell_id not in rows
    ]:
        connection.execute(_insert(table), new_rows)
