"""The sheets of an .xlsx workbook, by openpyxl."""

import io
import warnings
import zipfile
from datetime import datetime
from functools import cached_property
from typing import Any

from .sheet import Row, Sheet, two_decimals

_MAX_UNPACKED_MB = 200
_MAX_ROWS, _MAX_COLUMNS = 200_000, 2000


class WorkbookSheet(Sheet):
    def __init__(self, content: bytes, values: Any) -> None:
        self._content, self._title = content, values.title
        values.reset_dimensions()  # some programs state them wrongly
        self.rows = [
            Row(at, list(map(_text, row[:_MAX_COLUMNS])))
            for at, row in zip(range(_MAX_ROWS), values.iter_rows(values_only=True), strict=False)
        ]

    def put(self, row: Row, column: int, number: float) -> str:
        self._with_formulas[self._title].cell(row.position + 1, column + 1, round(number, 2))
        return two_decimals(number)

    def to_bytes(self) -> bytes:
        content = io.BytesIO()
        self._with_formulas.save(content)
        return content.getvalue()

    @cached_property
    def _with_formulas(self) -> Any:
        return _load(self._content, rich_text=True)


def read_workbook(content: bytes) -> list[Sheet]:
    """Return the sheets. A file that is no workbook raises ValueError."""
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            if sum(member.file_size for member in archive.infolist()) > _MAX_UNPACKED_MB * 2**20:
                raise ValueError(f"it unpacks to more than {_MAX_UNPACKED_MB} MB")
        workbook = _load(content, read_only=True, data_only=True)
        with warnings.catch_warnings(action="ignore"):
            return [WorkbookSheet(content, sheet) for sheet in workbook.worksheets]
    except Exception as error:  # zipfile, the XML parser and openpyxl each have their own
        raise ValueError(str(error)) from error


def _load(content: bytes, **options: bool) -> Any:
    from openpyxl import load_workbook

    with warnings.catch_warnings(action="ignore"):  # on styles that it does not know
        return load_workbook(io.BytesIO(content), **options)


def _text(value: object) -> str:
    if isinstance(value, datetime):
        return value.isoformat(timespec="seconds")
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    return "" if value is None else str(value).strip()
