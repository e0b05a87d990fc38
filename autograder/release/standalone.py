"""Making a released notebook work alone: it carries its checks, and states the time limit."""

import io
import math
import re
import zipfile

from nbformat import NotebookNode
from nbgrader.utils import compute_checksum

from ..checking.practice import PACKAGE
from ..course.assignment import Assignment
from ..course.cells import is_answer, nbgrader_metadata
from ..course.packed_checks import with_packed_checks
from ..course.releases import contents_of

_IMPORT = re.compile(rf"(?m)^(?:from|import) {PACKAGE}\b")
_TIME_LIMIT = re.compile(r"\b[\d.]+ seconds of computing")
#: What JupyterLab, VS Code and Colab each take as a folded cell.
_FOLDED = {"jupyter": {"source_hidden": True}, "inputCollapsed": True, "cellView": "form"}


def make_standalone(assignment: Assignment, notebook: NotebookNode) -> None:
    """Pack the checks into the first cell that imports them. Doing it again changes nothing."""
    if not assignment.has_checks:
        return
    ours = [cell for cell in notebook.cells if not is_answer(cell)]
    setup = next((c for c in ours if c.cell_type == "code" and _IMPORT.search(c.source)), None)
    if setup:
        _rewrite(setup, with_packed_checks(setup.source, _archive(assignment)))
        setup.metadata.update(_FOLDED)
    seconds = assignment.course.limits.cell_seconds
    limit = (
        "any amount of computing" if math.isinf(seconds) else f"{seconds:g} seconds of computing"
    )
    for cell in (cell for cell in ours if cell.cell_type == "markdown"):
        _rewrite(cell, _TIME_LIMIT.sub(limit, cell.source))


def _rewrite(cell: NotebookNode, source: str) -> None:
    cell.source = source
    if "checksum" in nbgrader_metadata(cell):  # or `nbgrader validate` would call it edited
        cell.metadata.nbgrader.checksum = compute_checksum(cell)


def _archive(assignment: Assignment) -> bytes:
    """Return a zip of the package. It has no dates, so the same checks give the same release."""
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name, file in contents_of(assignment.folder("source") / PACKAGE).items():
            archive.writestr(zipfile.ZipInfo(f"{PACKAGE}/{name}"), file, zipfile.ZIP_DEFLATED, 9)
    return content.getvalue()
