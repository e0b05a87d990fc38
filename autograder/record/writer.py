"""The one writer. It follows nbgrader's Autograde converter, with the steps configured there."""

import json
from collections.abc import Mapping
from copy import deepcopy
from typing import Any

from nbformat import NotebookNode
from nbgrader import preprocessors as stock
from nbgrader.converters import Autograde
from sqlalchemy import select
from traitlets import import_item

from ..common.errors import CourseError
from ..common.logs import SILENT
from ..common.storage import write_atomically
from ..course.assignment import Assignment
from ..course.cells import nbgrader_metadata
from ..course.receipts import read_receipt
from .autograded import read_autograded
from .inert import as_written, make_inert
from .scores import save_scores, save_submission
from .state import withhold_scores
from .tables import SUBMISSIONS, read_notebook_entries

# Repair takes all metadata from the release, so these need to run on that alone.
_ONCE = (stock.OverwriteKernelspec, stock.OverwriteCells, stock.CheckCellMetadata)
# Done by repair, by the judge, in `scores` and in `lateness`.
_REPLACED = (stock.ClearOutput, stock.DeduplicateIds, stock.Execute, stock.SaveAutoGrades)
_PICTURES = (".png", ".jpg", ".jpeg", ".gif")


class Recorder:
    def __init__(self, assignment: Assignment) -> None:
        self._assignment = assignment
        course = assignment.course
        self._converter = Autograde(coursedir=course.directory, config=course.config, log=SILENT)
        self._sanitizers = self._steps(self._converter.sanitize_preprocessors)
        self._savers = self._steps(self._converter.autograde_preprocessors)
        #: The released notebooks with their hidden tests put back.
        self.masters = {name: self._master(name) for name in assignment.notebooks}
        self._gradebook = course.gradebook()
        self._id, self._notebook_entries = read_notebook_entries(self._gradebook, assignment)
        query = select(SUBMISSIONS.c.student_id).where(SUBMISSIONS.c.assignment_id == self._id)
        self._recorded = set(self._gradebook.db.scalars(query))
        self._gradebook.db.remove()

    def close(self) -> None:
        self._gradebook.close()

    def has_recorded(self, student: str) -> bool:
        return student in self._recorded

    def sanitize(self, name: str, notebook: NotebookNode, student: str) -> NotebookNode:
        """Bring locked cells, points and checksums into line with the gradebook."""
        masters = {
            nbgrader_metadata(cell).get("grade_id"): cell for cell in self.masters[name].cells
        }
        for cell in notebook.cells:
            if grade_id := nbgrader_metadata(cell).get("grade_id"):
                cell.metadata = deepcopy(masters[grade_id].metadata)
                if not nbgrader_metadata(cell).get("solution"):
                    cell.source = masters[grade_id].source
        return self._apply(self._sanitizers, name, notebook, student)

    def save(self, student: str, notebooks: Mapping[str, NotebookNode]) -> None:
        """Record the scores that the test cells show. They count once a state is written."""
        assignment = self._assignment
        final = {
            name: self._apply(self._savers, name, nb, student) for name, nb in notebooks.items()
        }
        withhold_scores(assignment, student)
        with self._gradebook.engine.begin() as connection:
            full_name = read_receipt(assignment, student).name
            submission = save_submission(connection, self._id, student, full_name)
            for name, notebook_entry in self._notebook_entries.items():
                notebook = final.get(name)
                changed = _changed(read_autograded(assignment, student, name), notebook)
                save_scores(connection, submission, notebook_entry, notebook, changed)
        for name in self._notebook_entries:
            path = assignment.notebook_path("autograded", student, name)
            if name in final:
                make_inert(final[name], self.masters[name])
                write_atomically(path, json.dumps(final[name], indent=1).encode())
            else:
                path.unlink(missing_ok=True)

    def save_pictures(self, student: str, files: Mapping[str, bytes]) -> None:
        """Copy the pictures to where formgrader looks for them. Any other file might run there."""
        for name, content in files.items():
            if name.lower().endswith(_PICTURES):
                write_atomically(self._assignment.folder("autograded", student) / name, content)

    def _master(self, name: str) -> NotebookNode:
        released = self._assignment.read("release", ".", name)
        steps = [step(parent=self._converter, log=SILENT) for step in _ONCE]
        try:
            master = self._apply(steps, name, released, ".")
        except Exception as error:
            raise CourseError(
                f"The released {name}.ipynb does not agree with the gradebook. "
                f"Run `{self._assignment.command('release')}`."
            ) from error
        if (
            language := master.metadata.get("kernelspec", {}).get("language", "python")
        ) != "python":
            raise CourseError(f"{name}.ipynb is in {language}. Grade it with `nbgrader autograde`.")
        return master

    def _steps(self, configured: list[Any]) -> list[Any]:
        classes = [import_item(step) if isinstance(step, str) else step for step in configured]
        skipped = (*_ONCE, *_REPLACED, stock.AssignLatePenalties)
        return [
            step(parent=self._converter, log=SILENT)
            for step in classes
            if not issubclass(step, skipped)
        ]

    def _apply(
        self, steps: list[Any], name: str, notebook: NotebookNode, student: str
    ) -> NotebookNode:
        assignment, db_url = self._assignment.name, self._assignment.course.db_url
        subject = {"student": student, "assignment": assignment, "notebook": name, "db_url": db_url}
        resources = {"nbgrader": subject}
        for step in steps:
            notebook, resources = step(notebook, resources)
        return notebook


def _changed(earlier: NotebookNode | None, current: NotebookNode | None) -> set[str]:
    """Return the graded cells that are about another answer than they were."""
    if not earlier:
        return set()
    before, now = _answers(earlier), _answers(current) if current else {}
    return {name for name in before if before[name] != now.get(name)}


def _answers(notebook: NotebookNode) -> dict[str, str]:
    """Return, for each graded cell, the answer in it or last before it."""
    answers, latest = {}, ""
    for cell in notebook.cells:
        meta = nbgrader_metadata(cell)
        if meta.get("solution"):
            latest = as_written(cell)
        if meta.get("grade"):
            answers[meta["grade_id"]] = latest
    return answers
