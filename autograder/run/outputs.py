"""From a student process's account of a cell to notebook outputs. The account is not trusted."""

import re
from typing import Any

from nbformat import NotebookNode, from_dict

MAX_OUTPUTS = 200
MAX_TEXT = 25_000
MAX_NOTEBOOK_BYTES = 20 * 2**20
# Formgrader would run an SVG's scripts, so that goes under a type that only our pages show.
_PICTURES = {"png": "image/png", "jpeg": "image/jpeg", "svg": "application/x-svg-base64"}


class Outputs:
    """This keeps only text and pictures, and only so much for one notebook."""

    def __init__(self) -> None:
        self._room = MAX_NOTEBOOK_BYTES

    def of(self, reply: dict[str, Any]) -> list[NotebookNode]:
        listed = reply.get("outputs")
        items = listed if isinstance(listed, list) else []
        outputs: list[NotebookNode] = []
        scoring = ["stderr", "result"]  # the first of each decides a test cell, so it always stays
        for item in items:
            match item:
                case [str(kind), str(content)] if kind in scoring:
                    scoring.remove(kind)
                    outputs.append(_output(kind, content))
                case [str(kind), str(content)] if len(content) <= self._room:
                    if len(outputs) < MAX_OUTPUTS:
                        self._room -= len(content)
                        outputs.append(_output(kind, content))
        # Only a cell that is said to have run to its end has passed.
        if (error := reply.get("error", "Error: no result")) is not None:
            outputs.append(error_output(error[:2000] if isinstance(error, str) else "Error"))
        return outputs


def _output(kind: str, content: str) -> NotebookNode:
    fields: dict[str, Any] = {"output_type": "display_data", "metadata": {}}
    if kind in ("stdout", "stderr"):
        fields = {"output_type": "stream", "name": kind, "text": _clean(content)}
    elif kind in _PICTURES and re.fullmatch(r"[A-Za-z0-9+/=\n]+", content):
        fields["data"] = {_PICTURES[kind]: content}
    elif kind == "markdown":
        fields |= {"data": {"text/plain": _clean(content)}, "metadata": {"is_markdown": True}}
    else:
        fields["data"] = {"text/plain": _clean(content) or " "}
        if kind == "result":
            fields |= {"output_type": "execute_result", "execution_count": None}
    output: NotebookNode = from_dict(fields)
    return output


def error_output(text: str) -> NotebookNode:
    lines = _clean(text).splitlines() or [""]
    name, _, value = lines[0].partition(": ")
    output: NotebookNode = from_dict(
        {"output_type": "error", "ename": name, "evalue": value, "traceback": lines}
    )
    return output


def _clean(text: str) -> str:
    return text[:MAX_TEXT].encode("utf-8", "replace").decode()
