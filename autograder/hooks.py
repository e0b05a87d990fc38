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
from .release.standalone import make_standalone

# nbgrader calls these, so all that is known of the program is its part in a message.
_UNDER_NBGRADER = Program("grading software")


def pack_practice_checks(*, notebooks: list[str], **_: str) -> None:
    """Pack the checks, as the ``GenerateAssignment.pre_convert_hook`` of a course's root."""
    pack(Assignment(Course(Path.cwd(), _UNDER_NBGRADER), Path(notebooks[0]).parent.name))


class DropPersonalCells(Preprocessor):
    """A step of ``GenerateAssignment.preprocessors`` that drops the id unless it is needed."""

    enabled = True  # nbconvert would skip it silently

    def preprocess(self, nb: NotebookNode, resources: Any) -> tuple[NotebookNode, Any]:
        if not Course(Path.cwd(), _UNDER_NBGRADER).settings.personal_numbers:
            nb.cells = [cell for cell in nb.cells if not is_personal(cell)]
        return nb, resources


class MakeStandalone(Preprocessor):
    """The last step of ``GenerateAssignment.preprocessors``. It packs the checks into a cell."""

    enabled = True

    def preprocess(self, nb: NotebookNode, resources: Any) -> tuple[NotebookNode, Any]:
        course = Course(Path.cwd(), _UNDER_NBGRADER)
        make_standalone(Assignment(course, resources["nbgrader"]["assignment"]), nb)
        return nb, resources
