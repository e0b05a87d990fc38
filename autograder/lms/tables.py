"""Opening a file of rows, however a spreadsheet has saved it."""

from collections.abc import Iterator
from pathlib import Path

from ..common.encodings import has_unclear_encoding
from ..common.errors import CourseError
from .gradebook import Table
from .sheet import Sheet
from .text_sheet import SEPARATORS, TextSheet
from .workbook import read_workbook

_ZIP, _OLD_WORKBOOK = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_MOST_ROWS_ABOVE_HEADERS = 30


def possible_tables(path: Path) -> Iterator[Table]:
    """Yield what the file would be with each separator or sheet, and its headers in each row."""
    for sheet in _sheets(path):
        for header_row in range(min(len(sheet.rows), _MOST_ROWS_ABOVE_HEADERS)):
            if any(sheet.rows[header_row]):
                yield Table(sheet, header_row)


def _sheets(path: Path) -> list[Sheet]:
    if not path.is_file():
        raise CourseError(f"{path} does not exist. Give the file that your LMS exports.")
    content = path.read_bytes()
    way_out = "Save it as .xlsx or CSV, with no password, or export it again."
    if content.startswith(_OLD_WORKBOOK):
        raise CourseError(f"{path} is a workbook of an old or locked kind. {way_out}")
    if content.startswith(_ZIP):
        try:
            return read_workbook(content)
        except ValueError:
            raise CourseError(f"{path} is not a whole .xlsx workbook. {way_out}") from None
    if has_unclear_encoding(content):
        raise CourseError(
            f"{path} is not in UTF-8, and its encoding cannot be told from its letters, so names "
            "could be garbled. Save it as CSV UTF-8 or as .xlsx, or export it again."
        )
    try:
        return [TextSheet(content, separator) for separator in SEPARATORS]
    except UnicodeError:
        raise CourseError(f"{path} is cut short, or is no text. Export it again.") from None
