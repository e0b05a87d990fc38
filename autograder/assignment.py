"""One assignment of a course: its files, its questions and their points."""

import hashlib
import re
import sys
from collections.abc import Iterator
from functools import cached_property
from importlib import import_module
from importlib.machinery import ModuleSpec
from importlib.util import module_from_spec
from pathlib import Path
from typing import Any

import nbformat
from nbformat import NotebookNode

from .checking import Question
from .course import Course, Step
from .errors import CourseError, one_line

CHECK_SUFFIX = "-check"
PERSONAL_TAG = "personal-numbers"


def assignment_names(course: Course) -> list[str]:
    notebooks = course.path("source").glob("*/*.ipynb")
    return sorted(path.stem for path in notebooks if path.stem == path.parent.name)


class Assignment:
    def __init__(self, course: Course, name: str) -> None:
        self.course, self.name = course, name
        known = assignment_names(course)
        if name not in known:
            choices = ", ".join(known) or "none yet; add source/NAME/NAME.ipynb"
            raise CourseError(f"There is no assignment {name!r}. This course has: {choices}.")

    def folder(self, step: Step, student: str = ".") -> Path:
        return self.course.path(step, student, self.name)

    def notebook_path(self, step: Step, student: str = ".") -> Path:
        return self.folder(step, student) / f"{self.name}.ipynb"

    def read(self, step: Step, student: str = ".") -> NotebookNode:
        path = self.notebook_path(step, student)
        try:
            notebook: NotebookNode = nbformat.reads(path.read_text("utf-8-sig"), as_version=4)
        except (ValueError, nbformat.ValidationError) as error:
            raise CourseError(
                f"{path} is not a readable notebook ({one_line(error)}). Restore it from a copy."
            ) from error
        return notebook

    def students(self) -> list[str]:
        """Everyone who has a folder of submitted work."""
        names = [path.name for path in self.course.path("submitted").glob("*")]
        return sorted(name for name in names if self.folder("submitted", name).is_dir())

    @cached_property
    def questions(self) -> dict[str, Question]:
        checks = self.course.folder / "checks"
        try:
            module = import_module(f"{_package_for(checks)}.{self.name}")
            return {question.name: question for question in module.QUESTIONS}
        except Exception as error:
            raise CourseError(
                f"The checks in {checks / self.name}.py failed to load ({one_line(error)}). "
                "That file must define a list QUESTIONS."
            ) from error

    @cached_property
    def has_personal_numbers(self) -> bool:
        """As it was released, whatever the setting is now."""
        return asks_for_id(self.read("release"))

    def points(self, notebook: NotebookNode) -> dict[str, float]:
        """The points of each question, once the test cells and the checks are seen to agree."""
        points = {
            question: float(role(cell)["points"])
            for cell in notebook.cells
            if (question := tested_question(cell))
        }
        if unpaired := sorted(points.keys() ^ self.questions.keys()):
            raise CourseError(
                f"The question {unpaired[0]!r} needs both a test cell with the id "
                f"{unpaired[0]}{CHECK_SUFFIX} and an entry in checks/{self.name}.py. "
                f"Add what is missing, then run `mvncourse release {self.name}`."
            )
        return points


def role(cell: NotebookNode) -> dict[str, Any]:
    """nbgrader's metadata of a cell."""
    return dict(cell.metadata.get("nbgrader", {}))


def tested_question(cell: NotebookNode) -> str | None:
    """The question that `cell` tests, if it is a test cell."""
    meta = role(cell)
    if meta.get("grade") and not meta.get("solution"):
        return str(meta["grade_id"]).removesuffix(CHECK_SUFFIX)
    return None


def titled_graded_cells(notebook: NotebookNode) -> Iterator[tuple[str, NotebookNode]]:
    """Each graded cell, with the locked heading since the graded cell before it, or its id."""
    title = ""
    for cell in notebook.cells:
        meta = role(cell)
        heading = cell.cell_type == "markdown" and re.match(r"#{2,} +(.*)", cell.source)
        if heading and meta.get("locked"):
            title = heading[1]
        if meta.get("grade") or meta.get("task"):
            yield title or meta["grade_id"], cell
            title = ""


def asks_for_id(notebook: NotebookNode) -> bool:
    return any(map(is_personal, notebook.cells))


def is_personal(cell: NotebookNode) -> bool:
    """Whether the cell is released only with personal numbers. nbgrader must not know of it."""
    return PERSONAL_TAG in cell.metadata.get("tags", [])


def _package_for(checks: Path) -> str:
    """Make a course's checks importable, under a name that no other course shares."""
    name = "course_checks_" + hashlib.sha256(bytes(checks)).hexdigest()[:12]
    if name not in sys.modules:
        spec = ModuleSpec(name, loader=None, is_package=True)
        spec.submodule_search_locations = [str(checks)]
        sys.modules[name] = module_from_spec(spec)
    return name
