"""What a notebook's cells are for, going by nbgrader's metadata."""

import re
from collections.abc import Iterator, Mapping
from typing import Any

from nbformat import NotebookNode

CHECK_SUFFIX = "-check"
PERSONAL_TAG = "personal-numbers"
_SWITCHES = ("grade", "solution", "locked", "task")


def nbgrader_metadata(cell: NotebookNode) -> Mapping[str, Any]:
    """Return the cell's nbgrader metadata, which is empty for a cell that has no role."""
    metadata: Mapping[str, Any] = cell["metadata"].get("nbgrader", {})
    return metadata if has_role(metadata) else {}


def has_role(metadata: Mapping[str, Any]) -> bool:
    """Tell whether any switch is on. nbgrader's toolbar may leave an id behind when all are off."""
    return any(map(metadata.get, _SWITCHES))


def grade_id_of(cell: NotebookNode) -> str:
    return str(nbgrader_metadata(cell).get("grade_id", ""))


def is_answer(cell: NotebookNode) -> bool:
    return bool(nbgrader_metadata(cell).get("solution"))


def is_graded(cell: NotebookNode) -> bool:
    metadata = nbgrader_metadata(cell)
    return bool(metadata.get("grade") or metadata.get("task"))


def tested_question(cell: NotebookNode) -> str | None:
    """Return the question that `cell` tests, if it is a test cell."""
    meta = nbgrader_metadata(cell)
    if meta.get("grade") and not meta.get("solution") and cell.cell_type == "code":
        return str(meta["grade_id"]).removesuffix(CHECK_SUFFIX)
    return None


def titled_graded_cells(notebook: NotebookNode) -> Iterator[tuple[str, NotebookNode]]:
    """Yield each graded cell, titled by the locked heading since the one before, or by its id."""
    title = ""
    for cell in notebook.cells:
        meta = nbgrader_metadata(cell)
        heading = cell.cell_type == "markdown" and re.match(r"#{2,} +(.*)", cell.source)
        if heading and meta.get("locked"):
            title = heading[1]
        if is_graded(cell):
            yield title or meta["grade_id"], cell
            title = ""


def asks_for_id(notebook: NotebookNode) -> bool:
    return any(map(is_personal, notebook.cells))


def is_personal(cell: NotebookNode) -> bool:
    """Tell whether the cell is released only with personal numbers. nbgrader must not know it."""
    return PERSONAL_TAG in cell.metadata.get("tags", [])
