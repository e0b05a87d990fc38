"""Carrying a notebook over from the release that it was worked on to the present one."""

from dataclasses import replace

from nbformat import NotebookNode

from ..course.cells import grade_id_of, is_answer, is_graded
from .matching import match_cells
from .reading import Cell, words
from .rebuild import RepairedNotebook, repair


def bring_up_to_date(
    repaired: RepairedNotebook, before: NotebookNode, now: NotebookNode, runs_tests: bool
) -> RepairedNotebook:
    """Return the notebook as it would be had the student done the same work on `now`."""
    cells = [_as_cell(node) for node in repaired.notebook.cells]
    originals = {at: before.cells[index] for index, at in match_cells(cells, before.cells).items()}
    current = {_key(node): node for node in now.cells}
    carried = []
    for at, cell in enumerate(cells):
        if at not in originals:
            carried.append(cell)
        elif updated := _updated(cell, originals[at], current.get(_key(originals[at]))):
            carried.append(updated)

    known = set(map(grade_id_of, before.cells))
    added = [grade_id_of(c) for c in now.cells if is_graded(c) and grade_id_of(c) not in known]
    notebook = repair(carried, now, runs_tests=runs_tests).notebook
    return replace(repaired, notebook=notebook, added=added)


def _updated(cell: Cell, before: NotebookNode, now: NotebookNode | None) -> Cell | None:
    """Return what stands for the cell now. Ours give way, and the student's work stays."""
    is_untouched = cell.words == words(before.source)
    is_ours = is_untouched or (not is_answer(before) and cell.kind != "code")
    if now and is_ours:
        return _as_cell(now)
    if now and (is_answer(now) or not grade_id_of(now)):
        return cell
    # The code of a question that was dropped still runs, since other answers may use it.
    return replace(cell, cell_id="", grade_id="") if cell.kind == "code" and not is_ours else None


def _key(node: NotebookNode) -> str:
    return grade_id_of(node) or str(node.get("id") or words(node.source))


def _as_cell(node: NotebookNode) -> Cell:
    attachments = node.get("attachments", {})
    return Cell(node.cell_type, node.source, node.get("id", ""), grade_id_of(node), attachments)
