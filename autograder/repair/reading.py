"""Reading the cells of a notebook, however it was saved. Outputs and metadata are left behind."""

import json
from dataclasses import dataclass
from typing import Any

from ..errors import Ungradable

# In the East Asian ones half of a character can look like a backslash, which breaks the JSON.
_CODE_PAGES = ("cp1252", "cp932", "gbk")


@dataclass(frozen=True)
class Cell:
    kind: str
    source: str
    cell_id: str
    grade_id: str
    #: Pictures pasted into a Markdown cell, in nbformat's layout.
    attachments: dict[str, dict[str, str]]


def read_cells(content: bytes) -> tuple[list[Cell], list[str]]:
    """Return the cells, and notes on anything that had to be guessed."""
    if content.startswith(b"%PDF"):
        raise Ungradable("is a PDF, not a notebook")
    text, notes = _decode(content)
    if not text.strip():
        raise Ungradable("is empty")
    if not text.lstrip().startswith("{"):
        raise Ungradable("is not a notebook")
    try:
        document = json.loads(text, strict=False)
    except (ValueError, RecursionError) as error:
        raise Ungradable(f"is cut short or damaged ({error})") from None
    try:
        if "worksheets" in document:  # nbformat 3
            cells = [cell for sheet in document["worksheets"] for cell in sheet["cells"]]
        else:
            cells = document["cells"]
        return [_cell(cell) for cell in cells], notes
    except (AttributeError, KeyError, TypeError):
        raise Ungradable("is JSON, but not a notebook") from None


def _decode(content: bytes) -> tuple[str, list[str]]:
    try:
        return content.decode(json.detect_encoding(content)), []
    except UnicodeDecodeError:
        readings = [content.decode(page, errors="replace") for page in _CODE_PAGES]
        note = "The file was not in Unicode. Its encoding was guessed, so some letters may be off."
        return next(filter(_is_json, readings), readings[0]), [note]


def _is_json(text: str) -> bool:
    try:
        json.loads(text, strict=False)
    except (ValueError, RecursionError):
        return False
    return True


def _cell(fields: dict[str, Any]) -> Cell:
    return Cell(
        kind="code" if fields["cell_type"] == "code" else "markdown",
        source=_text(fields.get("source", fields.get("input"))),
        # Colab keeps a cell's id in its metadata.
        cell_id=str(fields.get("id") or _table(fields, "metadata").get("id", "")),
        grade_id=str(_table(_table(fields, "metadata"), "nbgrader").get("grade_id", "")),
        attachments={
            _text(name): {
                kind: _text(data)
                for kind, data in bundle.items()
                if kind in ("image/png", "image/jpeg")
            }
            for name, bundle in _table(fields, "attachments").items()
        },
    )


def _table(fields: dict[str, Any], key: str) -> dict[str, Any]:
    value = fields.get(key)
    return value if isinstance(value, dict) else {}


def _text(lines: str | list[str] | None) -> str:
    text = "".join(lines or "").replace("\r\n", "\n")
    return text.encode("utf-8", "replace").decode()  # JSON can hold lone surrogates
