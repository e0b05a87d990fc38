"""Joining what a cell prints. The kernel sends it in pieces, cut wherever timing has it."""

from copy import deepcopy

from myst_nb.core import render
from myst_nb.core.utils import coalesce_streams
from nbformat import NotebookNode


def joined(outputs: list[NotebookNode]) -> list[NotebookNode]:
    """Return a copy of a cell's outputs in which each stream is one piece."""
    kept: list[NotebookNode] = []
    streams: dict[str, NotebookNode] = {}
    for output in deepcopy(outputs):
        if output.output_type != "stream" or streams.setdefault(output.name, output) is output:
            kept.append(output)
        else:
            streams[output.name].text += output.text
    return list(coalesce_streams(kept))  # it still puts stdout before stderr


def join_on_pages() -> None:
    """Replace MyST-NB's joining, which ends a line at each cut and alters the notebook."""
    vars(render)["coalesce_streams"] = joined
