"""Having nbgrader make a release in a folder of our choice, with the gradebook left alone."""

import json
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import nbformat
from nbformat import NotebookNode
from nbgrader.converters import GenerateAssignment, NbGraderException
from nbgrader.nbgraderformat import ValidationError
from nbgrader.preprocessors import SaveCells
from sqlalchemy.exc import DatabaseError

from ..common.errors import CourseError, describe_error
from ..common.logs import SILENT
from ..course.assignment import Assignment
from ..course.configuration import importing_from
from ..course.options import configured_steps
from ..course.schema import refuse_other_schema
from ..ledger.questions import NotebookCells
from .standalone import make_standalone

_COLUMNS = ("max_score", "cell_type", "locked", "source", "checksum")


class Generator(GenerateAssignment):  # type: ignore[misc]
    def __init__(self, assignment: Assignment, draft: Path) -> None:
        course = assignment.course
        super().__init__(coursedir=course.directory, config=course.config, log=SILENT, force=True)
        self._assignment, self._draft = assignment, draft
        self._fault: BaseException | None = None
        #: The notebook that nbgrader is at, or else the folder.
        self._converting = assignment.folder("source")
        #: What nbgrader would have saved, by notebook.
        self.cells: dict[str, NotebookCells] = {}
        self.no_database = True
        self.preprocessors: list[Any] = [
            self._collecting(step) if issubclass(step, SaveCells) else step
            for step in configured_steps(self.preprocessors)
        ]

    def generate(self) -> None:
        assignment = self._assignment
        try:
            with importing_from(assignment.course.folder):
                self.start()
        except NbGraderException as error:
            if isinstance(self._fault, DatabaseError | OSError):
                raise self._fault from None  # not the notebook's fault
            refuse_other_schema(self._fault or error, self._converting)
            raise CourseError(
                f"nbgrader could not release {assignment.name} "
                f"({describe_error(self._fault or error)}). "
                f"Mend it in {self._converting} and release again."
            ) from error

    def announce(self) -> None:
        """Run the course's hook, which expects the release in its usual place."""
        with importing_from(self._assignment.course.folder):
            super().run_post_convert_hook()

    def run_post_convert_hook(self) -> None:
        """Leave it to `announce`."""

    def init_notebooks(self) -> None:
        # nbgrader would glob for it, and find nothing in a folder such as "Stats [2027]".
        folder = self._format_source(self._assignment.name, ".")
        paths = [f"{folder}{os.sep}{name}.ipynb" for name in self._assignment.notebooks]
        self.assignments = {folder: paths}

    def init_assignment(self, *arguments: Any) -> None:
        with self._keeping_the_fault():
            super().init_assignment(*arguments)

    def convert_single_notebook(self, notebook_filename: str) -> None:
        self._converting = Path(notebook_filename)
        with self._keeping_the_fault():
            super().convert_single_notebook(notebook_filename)

    def _format_dest(self, *_: Any, **__: Any) -> str:
        return str(self._draft)

    def write_single_notebook(self, output: str, resources: Any) -> None:
        # A course's configuration may be older than the hook that does this.
        if self._assignment.has_checks:
            notebook = nbformat.reads(output, as_version=4)
            make_standalone(self._assignment, notebook)
            output = f"{nbformat.writes(notebook)}\n"
        super().write_single_notebook(output, resources)

    def _collecting(self, step: type) -> type:
        collected = self.cells

        class CollectCells(step):  # type: ignore[misc]
            def _create_notebook(self, nb: NotebookNode) -> None:
                kinds = (
                    self.new_grade_cells,
                    self.new_task_cells,
                    self.new_solution_cells,
                    self.new_source_cells,
                )
                collected[self.notebook_id] = NotebookCells(
                    json.dumps(nb.metadata.get("kernelspec", {})), *map(_columns_alone, kinds)
                )

        return CollectCells

    @contextmanager
    def _keeping_the_fault(self) -> Iterator[None]:
        """Keep the exception, which nbgrader only logs before it raises one that says nothing."""
        try:
            yield
        except Exception as error:
            # Its check of the metadata hides the cause once more.
            cause = error.__context__
            self._fault = cause if isinstance(cause, ValidationError) else error
            raise


def _columns_alone(cells: dict[str, dict[str, Any]]) -> dict[str, dict[str, Any]]:
    return {
        name: {key: value for key, value in cell.items() if key in _COLUMNS}
        for name, cell in cells.items()
    }
