"""Writing graded notebooks. This follows nbgrader's Autograde, with its configured steps."""

from collections.abc import Collection, Mapping
from copy import deepcopy
from typing import Any

from nbformat import NotebookNode
from nbgrader import preprocessors as stock

from ..common.errors import CourseError
from ..common.logs import SILENT
from ..common.storage import write_atomically, write_json
from ..course.assignment import Assignment
from ..course.cells import grade_id_of, is_answer, nbgrader_metadata
from ..course.exchange import copy_exchange_files
from ..course.options import REPLACED, RUN_ONCE, configured_steps
from ..course.schema import refuse_other_schema
from ..repair import documents_among, point_elsewhere
from .inert import make_inert
from .pictures import embed_picture_files, note_documents

_OF_OUTPUTS = (stock.IgnorePattern, stock.LimitOutput)
_PICTURES = (".png", ".jpg", ".jpeg", ".gif")


class NotebookWriter:
    def __init__(self, assignment: Assignment) -> None:
        self._assignment = assignment
        course = assignment.course
        self._converter = course.autograde
        with course.using_plugins():
            first = configured_steps(self._converter.sanitize_preprocessors)
            second = configured_steps(self._converter.autograde_preprocessors)
            run_at = next((at for at, s in enumerate(second) if issubclass(s, stock.Execute)), 0)
            self._sanitizers = self._steps(first + second[:run_at])
            self._savers = self._steps(second[run_at:])
        self._has_own_savers = any(type(step) not in _OF_OUTPUTS for step in self._savers)
        #: The released notebooks with their hidden tests put back.
        self.masters = {name: self._master(name) for name in assignment.notebooks}

    def sanitize(self, name: str, notebook: NotebookNode, student: str) -> NotebookNode:
        """Bring locked cells, points and checksums into line with the gradebook."""
        masters = {grade_id_of(cell): cell for cell in self.masters[name].cells}
        _forget_idle_ids(notebook)
        for cell in notebook.cells:
            if grade_id := grade_id_of(cell):
                cell.metadata = masters[grade_id].metadata
                if not is_answer(cell):
                    cell.source = masters[grade_id].source
        # Cells share their metadata with the release, which a course's own step might change.
        notebook = deepcopy(notebook) if self._sanitizers or self._has_own_savers else notebook
        return self._apply(self._sanitizers, name, notebook, student)

    def finished(
        self, student: str, notebooks: Mapping[str, NotebookNode]
    ) -> dict[str, NotebookNode]:
        """Return the notebooks after the steps that the course has configured to follow the run."""
        return {
            name: self._apply(self._savers, name, nb, student) for name, nb in notebooks.items()
        }

    def save(
        self, student: str, notebooks: Mapping[str, NotebookNode], files: Mapping[str, bytes]
    ) -> None:
        """Write the student's autograded folder. Formgrader needs no files but the pictures."""
        assignment = self._assignment
        for name, content in files.items():
            if name.lower().endswith(_PICTURES):  # any other file might run there
                write_atomically(assignment.folder("autograded", student) / name, content)
        copy_exchange_files(assignment, student, "autograded")
        for name in self.masters:
            path = assignment.notebook_path("autograded", student, name)
            if name in notebooks:
                make_inert(notebooks[name], self.masters[name])
                write_json(path, notebooks[name])
            else:
                path.unlink(missing_ok=True)

    def _master(self, name: str) -> NotebookNode:
        released = self._assignment.read("release", ".", name)
        _forget_idle_ids(released)
        steps = [step(parent=self._converter, log=SILENT) for step in RUN_ONCE]
        try:
            master = self._apply(steps, name, released, ".")
        except Exception as error:
            refuse_other_schema(error, self._assignment.notebook_path("release", ".", name))
            raise CourseError(
                f"The released {name}.ipynb does not agree with the gradebook. "
                f"Run `{self._assignment.command('release')}`."
            ) from error
        if (
            language := master.metadata.get("kernelspec", {}).get("language", "python")
        ) != "python":
            raise CourseError(f"{name}.ipynb is in {language}. Grade it with `nbgrader autograde`.")
        return master

    def _steps(self, classes: list[Any]) -> list[Any]:
        own = (step for step in classes if not issubclass(step, (*RUN_ONCE, *REPLACED)))
        steps = (step(parent=self._converter, log=SILENT) for step in own)
        return [step for step in steps if getattr(step, "enabled", True)]

    def _apply(
        self, steps: list[Any], name: str, notebook: NotebookNode, student: str
    ) -> NotebookNode:
        assignment, db_url = self._assignment.name, self._assignment.course.db_url
        subject = {"student": student, "assignment": assignment, "notebook": name, "db_url": db_url}
        resources = {"nbgrader": subject}
        for step in steps:
            notebook, resources = step(notebook, resources)
        return notebook


def _forget_idle_ids(notebook: NotebookNode) -> None:
    """Take nbgrader's metadata from cells with every switch off, whose ids it would look up."""
    for cell in notebook.cells:
        if "nbgrader" in cell.metadata and not nbgrader_metadata(cell):
            cell.metadata = {key: each for key, each in cell.metadata.items() if key != "nbgrader"}


def add_handed_in_files(
    notebook: NotebookNode, release: NotebookNode, files: Mapping[str, bytes], ours: Collection[str]
) -> None:
    """Give the written answers their pictures and documents. `ours` names the course's files."""
    documents = documents_among(files, ours)
    point_elsewhere(notebook, release, documents)
    embed_picture_files(notebook, files)
    note_documents(notebook, {each: files[each] for each in documents})
