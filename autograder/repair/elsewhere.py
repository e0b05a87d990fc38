"""Written work that is not in its cell: in a file beside the notebook, or in a cell far from it."""

from collections.abc import Collection, Mapping
from pathlib import PurePosixPath

from nbformat import NotebookNode

from ..course.cells import grade_id_of, is_answer, is_graded
from .reading import words
from .written import with_pointer

_DOCUMENTS = {
    ".pdf",
    ".png",
    ".jpg",
    ".jpeg",
    ".heic",
    ".gif",
    ".webp",
    ".doc",
    ".docx",
    ".odt",
    ".md",
    ".tex",
}
#: Fewer are a heading or a remark.
_FEWEST_WORDS = 6


def documents_among(files: Collection[str], ours: Collection[str]) -> list[str]:
    """Return the names of the student's own files that a person could read an answer in."""
    return sorted(
        n for n in files if PurePosixPath(n).suffix.lower() in _DOCUMENTS and n not in ours
    )


def point_elsewhere(notebook: NotebookNode, release: NotebookNode, documents: list[str]) -> None:
    """Send blank written answers to a marker, if there is writing that belongs to none."""
    stubs: Mapping[str, str] = {grade_id_of(cell): cell.source for cell in release.cells}
    known = {words(cell.source) for cell in release.cells}
    prose = [cell for cell in notebook.cells if cell.cell_type == "markdown"]
    has_stray_prose = any(
        not grade_id_of(cell)
        and words(cell.source) not in known
        and (len(cell.source.split()) >= _FEWEST_WORDS or "attachments" in cell)
        for cell in prose
    )
    shown = "\n".join(cell.source for cell in notebook.cells)
    has_stray_file = any(PurePosixPath(name).name not in shown for name in documents)
    for cell in prose if has_stray_prose or has_stray_file else ():
        if is_answer(cell) and is_graded(cell) and cell.source == stubs.get(grade_id_of(cell)):
            cell.source = with_pointer(
                cell, "The student's other cells or files may hold the answer."
            )
