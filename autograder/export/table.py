"""Writing rows as CSV or as a workbook, by the file's extension. Text stays text in both."""

import csv
import io
import re
from collections.abc import Sequence
from pathlib import Path

from ..common.storage import write_atomically

Value = str | float | None


def write_table(path: Path, rows: Sequence[Sequence[Value]]) -> None:
    write_atomically(path, _workbook(rows) if path.suffix.lower() == ".xlsx" else _csv(rows))


def _csv(rows: Sequence[Sequence[Value]]) -> bytes:
    text = io.StringIO()
    csv.writer(text).writerows(list(map(_printed, row)) for row in rows)
    # Excel needs a byte-order mark to read accents. Otherwise it would only trouble scripts.
    content = text.getvalue()
    return content.encode("ascii" if content.isascii() else "utf-8-sig", "replace")


def _printed(value: Value) -> str:
    """Keep a spreadsheet from reading text as a formula, also one that splits at a `;`."""
    if not isinstance(value, str):
        return "" if value is None else f"{value:g}"
    pieces = value.split(";")
    return ";".join(f"'{p}" if p.lstrip().startswith(("=", "+", "-", "@")) else p for p in pieces)


def _workbook(rows: Sequence[Sequence[Value]]) -> bytes:
    from openpyxl import Workbook

    workbook, content = Workbook(), io.BytesIO()
    for line, row in enumerate(rows, start=1):
        for column, value in enumerate(row, start=1):
            cell = workbook.active.cell(line, column)
            if isinstance(value, str):
                cell.value = re.sub(r"[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]", "?", value)
                cell.data_type = "s"
            else:
                cell.value = value
    workbook.save(content)
    return content.getvalue()
