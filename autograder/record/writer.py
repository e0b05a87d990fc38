"""The one writer. It follows nbgrader's Autograde converter, with the steps configured there."""

from collections.abc import Iterator, Mapping
from copy import deepcopy
from typing import Any

from nbformat import NotebookNode
from nbgrader import preprocessors as stock
from sqlalchemy import select

from ..common.errors import CourseError, Ungradable
from ..common.logs import SILENT
from ..common.storage import write_atomically, write_json
from ..course.assignment import Assignment
from ..course.cells import grade_id_of, is_answer, nbgrader_metadata, tested_question
from ..course.exchange import copy_exchange_files
from ..course.options import REPLACED, RUN_ONCE, configured_steps
from ..course.receipts import read_receipt
from ..course.schema import refuse_other_schema
from .autograded import read_autograded
from .inert import make_inert
from .results import CellKey
from .scores import save_scores, save_submission, score_of
from .shelf import Shelf
from .state import withhold_scores
from .tables import STUDENTS, SUBMISSIONS, read_notebook_entries, scoring_fingerprint

_OF_OUTPUTS = (stock.IgnorePattern, stock.LimitOutput)
_PICTURES = (".png", ".jpg", ".jpeg", ".gif")


class Recorder:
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
        self._gradebook = course.gradebook()
        self._id, self._notebook_entries = read_notebook_entries(self._gradebook, assignment)
        self.scoring = scoring_fingerprint(self._gradebook, assignment)
        query = select(SUBMISSIONS.c.student_id).where(SUBMISSIONS.c.assignment_id == self._id)
        self._recorded = set(self._gradebook.db.scalars(query))
        self._enrolled = set(self._gradebook.db.scalars(select(STUDENTS.c.id)))
        self._gradebook.db.remove()

    def close(self) -> None:
        self._gradebook.close()

    def has_recorded(self, student: str) -> bool:
        return student in self._recorded

    def require_enrolled(self, student: str) -> None:
        if not self._converter.create_student and student not in self._enrolled:
            raise Ungradable(
                "The gradebook has no such student, and Autograde.create_student is off. "
                "Add them with `nbgrader db student add`."
            )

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

    def test_scores(
        self, student: str, notebooks: Mapping[str, NotebookNode]
    ) -> dict[CellKey, float]:
        """Return the score of each test that has points, and record nothing."""
        final = {
            name: self._apply(self._savers, name, nb, student) for name, nb in notebooks.items()
        }
        return {key: score for key, score, points in _tests(final) if points}

    def save(self, student: str, notebooks: Mapping[str, NotebookNode]) -> set[CellKey]:
        """Record the scores that the test cells show, and return the tests that lack points.

        The scores count once a state is written.
        """
        assignment = self._assignment
        final = {
            name: self._apply(self._savers, name, nb, student) for name, nb in notebooks.items()
        }
        withhold_scores(assignment, student)
        shelf = Shelf(assignment, student)
        with self._gradebook.engine.begin() as connection:
            full_name = read_receipt(assignment, student).name
            submission = save_submission(connection, self._id, student, full_name)
            for name, notebook_entry in self._notebook_entries.items():
                earlier = read_autograded(assignment, student, name)
                save_scores(connection, submission, notebook_entry, final.get(name), earlier, shelf)
        for name in self._notebook_entries:
            path = assignment.notebook_path("autograded", student, name)
            if name in final:
                make_inert(final[name], self.masters[name])
                write_json(path, final[name])
            else:
                path.unlink(missing_ok=True)
        copy_exchange_files(assignment, student, "autograded")
        return {key for key, score, points in _tests(final) if score < points}

    def save_pictures(self, student: str, files: Mapping[str, bytes]) -> None:
        """Copy the pictures to where formgrader looks for them. Any other file might run there."""
        for name, content in files.items():
            if name.lower().endswith(_PICTURES):
                write_atomically(self._assignment.folder("autograded", student) / name, content)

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


def _tests(notebooks: Mapping[str, NotebookNode]) -> Iterator[tuple[CellKey, float, float]]:
    for name, notebook in notebooks.items():
        for cell in filter(tested_question, notebook.cells):
            points = nbgrader_metadata(cell)["points"]
            yield (name, grade_id_of(cell)), score_of(cell) or 0, points
