"""From a student process's account of a cell to notebook outputs. The account is not trusted."""

import base64
import re
from collections.abc import Iterator
from typing import Any

from nbformat import NotebookNode, from_dict
from nbgrader.preprocessors import Execute

from .trimming import KEPT_CHARACTERS, PICTURES, says_nothing

MAX_OUTPUTS = 400
MAX_NOTEBOOK_BYTES = 20 * 2**20
_MAX_TEXT = KEPT_CHARACTERS + 100
_COLOURS = re.compile(r"\x1b\[[0-9;]*[A-Za-z]")
#: A warning names the file that the kernel made up for its cell, which differs at each run.
_CELL_FILE = re.compile(r"(?m)^/\S*/ipykernel_\d+/\d+\.py")
_BASE64 = re.compile(r"[A-Za-z0-9+/=\n]+")
# Formgrader would run an SVG's scripts, so that goes under a type that only our pages show.
_STORED_SVG = "application/x-svg-base64"


class Outputs:
    """This makes well-formed outputs of whatever comes, and only so much for one notebook."""

    def __init__(self) -> None:
        self._room = MAX_NOTEBOOK_BYTES

    def of(self, reply: dict[str, Any]) -> list[NotebookNode]:
        cell = NotebookNode(outputs=self.read(reply.get("outputs")))
        # Only a cell that is said to have run to its end has passed.
        status = "ok" if _text(reply.get("status")) == "ok" else "error"
        name, value = _text(reply.get("ename")) or "Error", _text(reply.get("evalue"))
        content = {"status": status, "ename": name, "evalue": value}
        content_with_lines = content | {"traceback": [f"{name}: {value}"]}
        # Some errors send no output, and nbgrader makes one from the reply.
        Execute.on_cell_executed(None, cell=cell, execute_reply={"content": content_with_lines})
        return list(cell.outputs)

    def read(self, listed: object) -> list[NotebookNode]:
        items = listed[:MAX_OUTPUTS] if isinstance(listed, list) else []
        return [from_dict(fields) for fields in map(self._fields, items) if fields]

    def _fields(self, item: object) -> dict[str, Any]:
        match item:
            case {"output_type": str("stream"), "name": str(name), "text": str(text)}:
                name = "stderr" if name == "stderr" else "stdout"
                return {"output_type": "stream", "name": name, "text": self._fitting(_text(text))}
            case {"output_type": str("error"), "traceback": [str(lines)], **rest}:
                name, value = _text(rest.get("ename"))[:200], _text(rest.get("evalue"))[:1000]
                return _error(name, value, self._fitting(_COLOURS.sub("", _text(lines))))
            case {"output_type": str("execute_result" | "display_data" as kind), "data": {**data}}:
                bundle = {
                    _text(media)[:100]: self._fitting(_text(content, is_picture=media in PICTURES))
                    for media, content in list(data.items())[:20]
                }
                count = {"execution_count": None} if kind == "execute_result" else {}
                return {"output_type": kind, "data": bundle, "metadata": {}, **count}
        return {}

    def _fitting(self, text: str) -> str:
        """Return the text, unless the notebook is full. A short one may be a score, and stays."""
        if len(text) > max(self._room, 100):
            return "(Left out, since the notebook is full.)"
        self._room -= len(text)
        return text


def text_and_pictures(outputs: list[NotebookNode]) -> list[NotebookNode]:
    """Return the outputs without all that a page could run. Formgrader shows HTML as it stands."""
    return [from_dict(fields) for output in outputs for fields in _harmless(output)]


def _harmless(output: NotebookNode) -> Iterator[dict[str, Any]]:
    if "text" in output:
        yield {**output, "text": _CELL_FILE.sub("<cell>", output.text)}
        return
    if "data" not in output:
        yield output
        return
    data, text = output.data, output.data.get("text/plain", "")
    kept = {each: data[each] for each in PICTURES[:2] if _BASE64.fullmatch(data.get(each, ""))}
    if svg := data.get("image/svg+xml"):
        kept[_STORED_SVG] = base64.b64encode(svg.encode()).decode()
    marked_up = data.get("text/markdown") or data.get("text/latex")
    instead = not kept and says_nothing(text) and (marked_up or data.get("text/html"))
    # A result's plain text may be a test's score, so it stays.
    if not instead or output.output_type == "execute_result":
        yield {**output, "data": kept | {"text/plain": text or " "}}
    if instead:
        metadata = {"is_markdown": True} if marked_up else {}
        yield {"output_type": "display_data", "data": {"text/plain": instead}, "metadata": metadata}


def error_output(text: str) -> NotebookNode:
    name, _, value = text.partition(": ")
    output: NotebookNode = from_dict(_error(name, value, text))
    return output


def _error(name: str, value: str, lines: str) -> dict[str, Any]:
    traceback = lines.splitlines() or [f"{name}: {value}"]
    return {"output_type": "error", "ename": name, "evalue": value, "traceback": traceback}


def _text(value: object, *, is_picture: bool = False) -> str:
    if not isinstance(value, str):
        return ""
    return (value if is_picture else value[:_MAX_TEXT]).encode("utf-8", "replace").decode()
