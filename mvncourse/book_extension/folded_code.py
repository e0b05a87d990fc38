"""The words on the line that unfolds a cell's code."""

from docutils import nodes
from sphinx.application import Sphinx


def name_folds(app: Sphinx, doctree: nodes.document) -> None:
    """Call a page's first cell its set-up if it shows nothing, and any other cell its code."""
    cells = [n for n in doctree.findall(nodes.container) if n.get("nb_element") == "cell_code"]
    for cell in cells:
        if cell.get("hide_mode") == "input" and cell["prompt_show"] == "Show code cell {type}":
            subject = "set-up" if cell is cells[0] and len(cell) == 1 else "code"
            cell["prompt_show"], cell["prompt_hide"] = f"Show the {subject}", f"Hide the {subject}"
