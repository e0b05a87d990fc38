"""Telling which system a download or a gradebook file comes from."""

from collections.abc import Iterator
from pathlib import Path

from ..common.errors import CourseError
from .blackboard import Blackboard
from .brightspace import Brightspace
from .canvas import Canvas
from .download import DownloadedFile, DownloadHints, SubmittedFile
from .gradebook import GradebookFile, Table
from .moodle import Moodle
from .plain import Plain
from .sheet import SEPARATORS, Sheet
from .system import System

PLAIN = Plain()
_BLACKBOARD, _BRIGHTSPACE, _CANVAS, _MOODLE = Blackboard(), Brightspace(), Canvas(), Moodle()
# Both are tried in order, so a system whose format could pass for another's comes late.
SYSTEMS = (_MOODLE, _BLACKBOARD, _BRIGHTSPACE, _CANVAS)
_GRADEBOOK_READERS = (_BRIGHTSPACE, _BLACKBOARD, _CANVAS, _MOODLE, PLAIN)

_WORKBOOK_SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_MOST_ROWS_ABOVE_HEADERS = 30


def system_named(name: str) -> System:
    return next((system for system in SYSTEMS if system.name == name), PLAIN)


def read_lms_download(files: list[DownloadedFile], hints: DownloadHints) -> list[SubmittedFile]:
    """Return the students' files, or none unless one system has named most of the notebooks."""
    for system in SYSTEMS:
        if submitted := system.read_download(files, hints):
            return submitted
    return []


def read_gradebook(path: Path) -> GradebookFile:
    if not path.is_file():
        raise CourseError(f"{path} does not exist. Give --into the file that your LMS exports.")
    content = path.read_bytes()
    if content.startswith(_WORKBOOK_SIGNATURES):
        raise CourseError(
            f"{path} is a workbook. Save it as CSV, or export it from the LMS as CSV."
        )
    try:
        readings = list(_readings(content))
    except UnicodeError:
        raise CourseError(f"{path} is cut short, or is no text. Export it again.") from None
    if not readings:
        raise CourseError(
            f"{path} is not a gradebook of Canvas, Blackboard or Brightspace, nor Moodle's grading "
            "worksheet. Export it again, and keep its headers."
        )
    gradebook, _ = max(readings, key=_rank)
    return gradebook


def _readings(content: bytes) -> Iterator[tuple[GradebookFile, Table]]:
    """Yield what the file would be with each separator, and with its headers in each row."""
    for separator in SEPARATORS:
        sheet = Sheet(content, separator)
        for header_row in range(min(len(sheet.rows), _MOST_ROWS_ABOVE_HEADERS)):
            table = Table(sheet, header_row)
            if sum(map(bool, table.labels)) < 2:
                continue
            for system in _GRADEBOOK_READERS:
                if gradebook := system.read_gradebook(table):
                    yield gradebook, table
                    break


def _rank(reading: tuple[GradebookFile, Table]) -> tuple[bool, int]:
    """Prefer a known system, and then the reading with the most columns."""
    gradebook, table = reading
    return gradebook.lms != PLAIN.name, len(table.headers)
