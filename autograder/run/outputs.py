"""From a student process's account of a cell to notebook outputs. The account is not trusted."""

import re
from typing import Any

from nbformat import NotebookNode, from_dict

MAX_OUTPUTS = 200
MAX_TEXT = 25_000
MAX_NOTEBOOK_BYTES = 20 * 2**20


class Outputs:
    """Keeps only plain text and PNG pictures, and only so much for one notebook."""

    def __init__(self) -> None:
        self._room = MAX_NOTEBOOK_BYTES

    def of(self, reply: dict[str, Any]) -> list[NotebookNode]:
        listed = reply.get("outputs")
        items = listed[:MAX_OUTPUTS] if isinstance(listed, list) else []
        outputs = [from_dict(fields) for item in items if (fields := self._output(item))]
        if isinstance(error := reply.get("error"), str):
            outputs.append(error_output(error[:2000]))
        return outputs

    def _output(self, item: object) -> dict[str, Any] | None:
        match item:
            case [str(kind), str(content)] if len(content) <= self._room:
                self._room -= len(content)
            case _:
                return None
        if kind in ("stdout", "stderr"):
            return {"output_type": "stream", "name": kind, "text": _clean(content)}
        is_picture = kind == "png" and re.fullmatch(r"[A-Za-z0-9+/=\n]+", content)
        data = {"image/png": content} if is_picture else {"text/plain": _clean(content)}
        return {"output_type": "display_data", "data": data, "metadata": {}}


def error_output(text: str) -> NotebookNode:
    lines = _clean(text).splitlines() or [""]
    name, _, value = lines[0].partition(": ")
    output: NotebookNode = from_dict(
        {"output_type": "error", "ename": name, "evalue": value, "traceback": lines}
    )
    return output


def _clean(text: str) -> str:
    return text[:MAX_TEXT].encode("utf-8", "replace").decode()
