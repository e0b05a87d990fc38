"""Cells whose code is folded away, and the words on the line that unfolds them."""

from docutils import nodes
from sphinx.application import Sphinx


def code_cells(page: nodes.Element) -> list[nodes.container]:
    return [node for node in page.findall(nodes.container) if node.get("nb_element") == "cell_code"]


def set_up_cell(page: nodes.Element) -> nodes.container | None:
    """Return the page's first cell, if it is folded and shows nothing."""
    first = code_cells(page)[:1]
    return (
        first[0] if first and first[0].get("hide_mode") == "input" and len(first[0]) == 1 else None
    )


def name_folds(app: Sphinx, doctree: nodes.document) -> None:
    set_up = set_up_cell(doctree)
    for cell in code_cells(doctree):
        if cell.get("hide_mode") == "input" and cell["prompt_show"] == "Show code cell {type}":
            subject = "set-up" if cell is set_up else "code"
            cell["prompt_show"], cell["prompt_hide"] = f"Show the {subject}", f"Hide the {subject}"
