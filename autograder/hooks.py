"""Functions that a course's nbgrader_config.py names."""

from pathlib import Path

from .assignment import Assignment
from .course import Course
from .release.practice import pack


def pack_practice_checks(*, notebooks: list[str], **_: str) -> None:
    """For ``GenerateAssignment.pre_convert_hook``, which nbgrader calls from the course root."""
    pack(Assignment(Course(Path.cwd()), Path(notebooks[0]).parent.name))
