"""Release: nbgrader writes the students' notebook, and we zip it with the practice checks."""

import io
import os
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from nbgrader.api import MissingEntry
from nbgrader.converters import GenerateAssignment, NbGraderException
from sqlalchemy.exc import DatabaseError

from ..common.errors import CourseError, describe_error
from ..common.logs import SILENT
from ..common.storage import write_atomically
from ..course.assignment import Assignment
from ..course.cells import asks_for_id
from ..course.configuration import importing_from
from .practice import pack


def release(assignment: Assignment) -> Path:
    """Write release/<assignment>/, and return the zip of it."""
    # The course's hook packs them too, but nbgrader would hide its errors.
    pack(assignment)
    with assignment.course.using_plugins():
        generator = _Generator(assignment)
    try:
        with importing_from(assignment.course.folder):
            generator.start()
    except NbGraderException as error:
        if isinstance(generator.fault, DatabaseError | OSError):
            raise generator.fault from None  # not the notebook's fault
        raise CourseError(
            f"nbgrader could not release {assignment.name} "
            f"({describe_error(generator.fault or error)}). "
            f"Mend it in {assignment.folder('source')} and release again."
        ) from error

    if (
        assignment.has_checks
        and asks_for_id(assignment.read("release"))
        and not assignment.course.settings.personal_numbers
    ):
        raise CourseError(
            f"{assignment.name} asks for a student's id, but personal_numbers is off. Put the line "
            "with DropPersonalCells back into nbgrader_config.py."
        )

    folder, content = assignment.folder("release"), io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as archive:
        for path in sorted(folder.rglob("*")):
            archive.write(path, Path(assignment.name) / path.relative_to(folder))
    handout = folder.with_name(f"{assignment.name}.zip")
    write_atomically(handout, content.getvalue())
    return handout


def is_released(assignment: Assignment) -> bool:
    with assignment.course.gradebook() as gradebook:
        try:
            known = gradebook.find_assignment(assignment.name).notebooks
        except MissingEntry:
            return False
        paths = [assignment.notebook_path("release", ".", name) for name in assignment.notebooks]
        return bool(known) and all(path.exists() for path in paths)


class _Generator(GenerateAssignment):  # type: ignore[misc]
    def __init__(self, assignment: Assignment) -> None:
        course = assignment.course
        super().__init__(coursedir=course.directory, config=course.config, log=SILENT, force=True)
        self._assignment = assignment
        self.fault: Exception | None = None

    def init_notebooks(self) -> None:
        # nbgrader would glob for it, and find nothing in a folder such as "Stats [2027]".
        folder = self._format_source(self._assignment.name, ".")
        paths = [f"{folder}{os.sep}{name}.ipynb" for name in self._assignment.notebooks]
        self.assignments = {folder: paths}

    def init_assignment(self, *arguments: Any) -> None:
        with self._keeping_the_fault():
            super().init_assignment(*arguments)

    def convert_single_notebook(self, *arguments: Any) -> None:
        with self._keeping_the_fault():
            super().convert_single_notebook(*arguments)

    @contextmanager
    def _keeping_the_fault(self) -> Iterator[None]:
        """Keep the exception, which nbgrader only logs before it raises one that says nothing."""
        try:
            yield
        except Exception as error:
            self.fault = error
            raise
