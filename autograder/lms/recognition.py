"""Telling which system a download or a gradebook file comes from."""

from collections.abc import Iterable
from pathlib import Path

from ..common.errors import CourseError
from .blackboard import Blackboard
from .brightspace import Brightspace
from .canvas import Canvas
from .download import DownloadedFile, DownloadHints, SubmittedFile
from .gradebook import GradebookFile, Table
from .gradescope import Gradescope
from .moodle import Moodle
from .plain import Plain
from .system import System
from .tables import possible_tables

PLAIN = Plain()
_BLACKBOARD, _BRIGHTSPACE, _CANVAS, _MOODLE = Blackboard(), Brightspace(), Canvas(), Moodle()
# Both are tried in order, so a system whose format could pass for another's comes late.
SYSTEMS = (Gradescope(), _MOODLE, _BLACKBOARD, _BRIGHTSPACE, _CANVAS)
_GRADEBOOK_READERS = (_BRIGHTSPACE, _BLACKBOARD, _CANVAS, _MOODLE, PLAIN)


def system_named(name: str) -> System:
    return next((system for system in SYSTEMS if system.name == name), PLAIN)


def read_lms_download(files: list[DownloadedFile], hints: DownloadHints) -> list[SubmittedFile]:
    """Return the students' files, or none unless one system has named most of the notebooks."""
    for system in SYSTEMS:
        if submitted := system.read_download(files, hints):
            return submitted
    return []


def read_gradebook(path: Path) -> GradebookFile:
    if not (gradebook := likeliest_gradebook(possible_tables(path))):
        raise CourseError(
            f"{path} is not a gradebook of Canvas, Moodle, Blackboard or Brightspace, and has no "
            "column of ids. Export it again, and keep its headers."
        )
    return gradebook


def likeliest_gradebook(tables: Iterable[Table]) -> GradebookFile | None:
    """Prefer a reading by a known system, and then the one with the most headers."""
    readings = []
    for table in tables:
        if (headers := sum(map(bool, table.labels))) > 1:
            found = (system.read_gradebook(table) for system in _GRADEBOOK_READERS)
            if gradebook := next(filter(None, found), None):
                readings.append((gradebook.lms != PLAIN.name, headers, gradebook))
    return max(readings, key=lambda reading: reading[:2])[2] if readings else None
