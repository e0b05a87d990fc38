"""The one writer: the steps of nbgrader's Autograde converter, all but its Execute."""

from typing import Any

import nbformat
from nbformat import NotebookNode
from nbgrader.api import MissingEntry
from nbgrader.converters import Autograde
from nbgrader.preprocessors import Execute
from traitlets import import_item

from ..assignment import CHECK_SUFFIX, Assignment, role
from ..errors import CourseError
from ..logs import SILENT
from ..storage import write_whole
from .results import attention_path, problem_path


class Recorder:
    def __init__(self, assignment: Assignment) -> None:
        self._assignment = assignment
        course = assignment.course
        self._converter = Autograde(coursedir=course.directory, config=course.config, log=SILENT)
        self._sanitizers = self._steps(self._converter.sanitize_preprocessors)
        self._savers = self._steps(self._converter.autograde_preprocessors)

    def sanitize(self, notebook: NotebookNode, student: str) -> NotebookNode:
        """Bring locked cells, points and checksums into line with the gradebook."""
        return self._apply(self._sanitizers, notebook, student)

    def outdated_marks(self, notebook: NotebookNode, student: str) -> list[str]:
        """The cells with a manual mark that was given to another answer. Ask before saving."""
        name = self._assignment.name
        try:
            earlier = _answers(self._assignment.read("autograded", student))
        except (FileNotFoundError, CourseError):
            return []
        current = _answers(notebook)
        if earlier == current:
            return []
        with self._assignment.course.gradebook() as gradebook:
            try:
                grades = gradebook.find_submission_notebook(name, name, student).grades
            except MissingEntry:
                return []
            marked = [
                g.name.removesuffix(CHECK_SUFFIX) for g in grades if g.manual_score is not None
            ]
        return [cell for cell in marked if earlier.get(cell) != current.get(cell)]

    def save(self, notebook: NotebookNode, student: str, attention: list[str]) -> None:
        """Record the scores that the test cells show. Manual marks and comments are kept."""
        assignment, course = self._assignment, self._assignment.course
        # Scores are committed one by one. If we die among them, this keeps them out of an export.
        self.save_problem(student, "Grading was interrupted. Run grade again.")
        submitted = course.directory.get_existing_timestamp(assignment.folder("submitted", student))
        with course.gradebook() as gradebook:
            gradebook.update_or_create_student(student)
            timestamp = {"timestamp": submitted} if submitted else {}
            gradebook.update_or_create_submission(assignment.name, student, **timestamp)
        saved = nbformat.writes(self._apply(self._savers, notebook, student))
        write_whole(assignment.notebook_path("autograded", student), saved.encode())
        attention_path(assignment, student).unlink(missing_ok=True)
        if attention:
            lines = "".join(f"{line}\n" for line in attention)
            write_whole(attention_path(assignment, student), lines.encode(errors="replace"))
        problem_path(assignment, student).unlink()

    def save_problem(self, student: str, cause: str) -> None:
        write_whole(problem_path(self._assignment, student), f"{cause}\n".encode(errors="replace"))

    def _steps(self, configured: list[Any]) -> list[Any]:
        classes = [import_item(step) if isinstance(step, str) else step for step in configured]
        return [
            step(parent=self._converter, log=SILENT)
            for step in classes
            if not issubclass(step, Execute)
        ]

    def _apply(self, steps: list[Any], notebook: NotebookNode, student: str) -> NotebookNode:
        name, db_url = self._assignment.name, self._assignment.course.directory.db_url
        subject = {"student": student, "assignment": name, "notebook": name, "db_url": db_url}
        resources = {"nbgrader": subject}
        for step in steps:
            notebook, resources = step(notebook, resources)
        return notebook


def _answers(notebook: NotebookNode) -> dict[str, str]:
    return {role(c)["grade_id"]: c.source for c in notebook.cells if role(c).get("solution")}
