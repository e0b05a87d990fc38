"""Making a student's Markdown harmless, since formgrader renders it as it stands.

An HTML sanitizer would mangle formulas. A space in the right place ends a tag or a link, and in a
formula it changes nothing.
"""

import re

from nbformat import NotebookNode

_AS_WRITTEN = "as_written"
_PICTURE = r"(?:attachment:)?[\w .%-]+\.(?:png|jpe?g|gif)\)"
_OPENING = re.compile(rf"<(?=\S)|\](?=:|\((?!{_PICTURE}))|\\(?=href|require|style|class|cssId)")


def make_inert(notebook: NotebookNode, release: NotebookNode) -> None:
    instructors = {cell.source for cell in release.cells if cell.cell_type != "code"}
    for cell in notebook.cells:
        if cell.cell_type != "code" and cell.source not in instructors:
            cell.metadata = {**cell.metadata, _AS_WRITTEN: cell.source}
            cell.source = _OPENING.sub(r"\g<0> ", cell.source)
            cell.cell_type = "markdown"


def as_written(cell: NotebookNode) -> str:
    return str(cell.metadata.get(_AS_WRITTEN, cell.source))


def is_students_prose(cell: NotebookNode) -> bool:
    return _AS_WRITTEN in cell.metadata
