"""Each chapter as a notebook for plain Jupyter, with its outputs."""

from contextlib import suppress
from pathlib import Path
from typing import Any

import nbformat
from docutils.nodes import make_id
from jupyter_cache import get_cache  # type: ignore[import-untyped]
from nbformat import NotebookNode
from sphinx.application import Sphinx

from .installing import first_cell
from .plain_markdown import plain_markdown
from .streams import joined


def offer(app: Sphinx, page: str, template: str, context: dict[str, Any], doctree: object) -> None:
    """Give the theme's download menu the notebook's name."""
    if _executed(app, page).exists():
        context["ipynb_source"] = f"{page}.ipynb"


def write_all(app: Sphinx, failure: Exception | None) -> None:
    if failure or app.builder.format != "html":
        return
    numbers = _numbers(app.env)
    for page in app.env.found_docs:
        if _executed(app, page).exists():
            notebook = _with_outputs(app, page)
            notebook.metadata = {"kernelspec": notebook.metadata.kernelspec}
            notebook.cells = [each for cell in notebook.cells for each in _plain(cell, numbers)]
            notebook.cells.insert(0, first_cell(notebook, app.config.mvncourse_book_url))
            target = Path(app.outdir, "_sources", f"{page}.ipynb")
            target.parent.mkdir(parents=True, exist_ok=True)
            nbformat.write(notebook, target)


def _with_outputs(app: Sphinx, page: str) -> NotebookNode:
    """Return the page's notebook. MyST-NB leaves out the outputs that it took from its cache."""
    notebook: NotebookNode = nbformat.read(_executed(app, page), as_version=4)
    if not any(cell.get("outputs") for cell in notebook.cells):
        with suppress(KeyError):  # it is not in the cache
            cache = get_cache(app.config.nb_execution_cache_path)
            _, notebook = cache.merge_match_into_notebook(notebook)
    return notebook


def _plain(cell: NotebookNode, numbers: dict[str, str]) -> list[NotebookNode]:
    """Return the cell as plain Jupyter shows it, and after a figure a cell with its caption."""
    figure = cell.metadata.get("mystnb", {}).get("figure", {})
    folded = "hide-input" in cell.metadata.get("tags", [])
    cell.metadata = {"jupyter": {"source_hidden": True}} if folded else {}
    if cell.cell_type == "markdown":
        cell.source = plain_markdown(cell.source, numbers)
        return [cell] if cell.source.strip() else []
    if cell.cell_type == "code":
        cell.outputs = joined(cell.outputs)
    if "caption" not in figure:
        return [cell]
    name = numbers.get(figure.get("name"), "Figure")
    caption = plain_markdown(f"**{name}.** {figure['caption']}", numbers)
    return [cell, nbformat.v4.new_markdown_cell(caption)]


def _executed(app: Sphinx, page: str) -> Path:
    return Path(app.outdir).parent / "jupyter_execute" / f"{page}.ipynb"


def _numbers(env: Any) -> dict[str, str]:
    """Return the name of each label: "5.3" for an equation, else "Theorem 5.1" or "Figure 5.2"."""

    def number(page: str, counter: str, node: str) -> str:
        return ".".join(map(str, env.toc_fignumbers.get(page, {}).get(counter, {}).get(node, ())))

    numbers = {
        label: number(page, "displaymath", make_id(f"equation-{label}"))
        for label, (page, _) in env.get_domain("math").equations.items()
    }
    for label, entry in getattr(env, "proof_list", {}).items():
        counted = number(entry["docname"], entry["countertype"], label)
        numbers[label] = f"{entry['realtype'].title()} {counted}"
    for label, (page, anchor, _) in env.get_domain("std").labels.items():
        if counted := number(page, "figure", anchor):
            numbers[label] = f"Figure {counted}"
    return numbers
