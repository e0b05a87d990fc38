"""What a course's nbgrader_config.py names."""

from pathlib import Path
from typing import Any

from nbconvert.preprocessors import Preprocessor
from nbformat import NotebookNode

from .course.assignment import Assignment
from .course.cells import is_personal
from .course.folder import Course
from .course.program import Program
from .release.practice import pack

# nbgrader calls these, so all that is known of the program is its part in a message.
_UNDER_NBGRADER = Program("grading software")


def pack_practice_checks(*, notebooks: list[str], **_: str) -> None:
    """For ``GenerateAssignment.pre_convert_hook``, which nbgrader calls from the course root."""
    pack(Assignment(Course(Path.cwd(), _UNDER_NBGRADER), Path(notebooks[0]).parent.name))


class DropPersonalCells(Preprocessor):
    """For ``GenerateAssignment.preprocessors``: only personal numbers need an id."""

    enabled = True  # nbconvert would skip it silently

    def preprocess(self, nb: NotebookNode, resources: Any) -> tuple[NotebookNode, Any]:
        if not Course(Path.cwd(), _UNDER_NBGRADER).settings.personal_numbers:
            nb.cells = [cell for cell in nb.cells if not is_personal(cell)]
        return nb, resources
