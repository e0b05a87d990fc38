"""Reading the cells of a notebook, however it was saved. Outputs and metadata are left behind."""

import json
import re
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any

from ..common.encodings import Encoding, guess_encoding
from ..common.errors import Ungradable
from ..course.cells import has_role
from ..course.packed_checks import without_packed_checks

# In the East Asian ones half of a character can look like a backslash, which breaks the JSON.
_CODE_PAGES = ("cp1252", "cp932", "gbk")
MAX_NOTEBOOK_MB = 50
MAX_CELLS = 2000


@dataclass(frozen=True)
class Cell:
    kind: str
    source: str
    cell_id: str
    grade_id: str
    #: Pictures pasted into a Markdown cell, in nbformat's layout.
    attachments: dict[str, dict[str, str]]
    #: Its place in the student's last run, or 0 if it was not run.
    execution_count: int = 0
    raised: bool = False

    @cached_property
    def words(self) -> str:
        return words(self.source)


@lru_cache(maxsize=1024)
def words(source: str) -> str:
    """Return what is left of a text when an editor has changed its spacing or its encoding."""
    plain = source.encode("ascii", "ignore").decode().replace("?", "")
    return " ".join((plain if len(plain) > 0.9 * len(source) else source).split())


def read_cells(content: bytes) -> tuple[list[Cell], list[str]]:
    """Return the cells, and notes on anything that had to be guessed."""
    if content.startswith(b"%PDF"):
        raise Ungradable("is a PDF, not a notebook")
    if len(content) > MAX_NOTEBOOK_MB * 2**20:
        raise Ungradable(f"is larger than {MAX_NOTEBOOK_MB} MB, so its outputs need clearing")
    encoding = guess_encoding(content, _CODE_PAGES, plausibility=_is_json)
    text, notes = encoding.decode(content, "replace"), _notes_on(encoding)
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
            notes.append("The file was in an old notebook format, and was converted.")
        else:
            cells = document["cells"]
        if len(cells) > MAX_CELLS:
            raise Ungradable(f"has more than {MAX_CELLS} cells")
        return [_cell(cell) for cell in cells], notes
    except (AttributeError, KeyError, TypeError):
        raise Ungradable("is JSON, but not a notebook") from None


def _notes_on(encoding: Encoding) -> list[str]:
    if not encoding.is_unicode:
        return [
            "The file was not in Unicode. Its encoding was guessed, so some letters may be off."
        ]
    if encoding.codec != "utf-8":
        return [f"The file was saved as {encoding.codec.upper()}, and was converted."]
    if encoding.byte_order_mark:
        return ["The file was saved with a byte-order mark, and was converted."]
    return []


def _is_json(text: str) -> bool:
    try:
        json.loads(text, strict=False)
    except (ValueError, RecursionError):
        return False
    return True


def _cell(fields: dict[str, Any]) -> Cell:
    nbgrader = _table(_table(fields, "metadata"), "nbgrader")
    return Cell(
        kind="code" if fields["cell_type"] == "code" else "markdown",
        source=without_packed_checks(_text(fields.get("source", fields.get("input")))),
        # Colab keeps a cell's id in its metadata.
        cell_id=str(fields.get("id") or _table(fields, "metadata").get("id", "")),
        grade_id=str(nbgrader.get("grade_id", "")) if has_role(nbgrader) else "",
        attachments={
            _text(name): {
                kind: re.sub(r"[^A-Za-z0-9+/=]", "", _text(data))
                for kind, data in bundle.items()
                if kind in ("image/png", "image/jpeg", "image/gif", "image/webp")
            }
            for name, bundle in _table(fields, "attachments").items()
        },
        execution_count=count if type(count := fields.get("execution_count")) is int else 0,
        raised=isinstance(outputs := fields.get("outputs"), list)
        and any(isinstance(o, dict) and o.get("output_type") == "error" for o in outputs),
    )


def _table(fields: dict[str, Any], key: str) -> dict[str, Any]:
    value = fields.get(key)
    return value if isinstance(value, dict) else {}


def _text(lines: str | list[str] | None) -> str:
    text = "".join(lines or "").replace("\r\n", "\n")
    return text.encode("utf-8", "replace").decode()  # JSON can hold lone surrogates


def sources_that_ran(cells: list[Cell]) -> set[str]:
    """Return the code of the cells that had been run, and had raised nothing, when it was saved."""
    ran = [cell for cell in cells if cell.execution_count]
    return {cell.source for cell in ran} - {cell.source for cell in ran if cell.raised}
