"""One assignment of a course: its files, its questions and their points."""

from fnmatch import fnmatch
from functools import cached_property
from pathlib import Path

import nbformat
from nbformat import NotebookNode

from ..checking import Question
from ..common.errors import CourseError, describe_error
from .cells import CHECK_SUFFIX, asks_for_id, nbgrader_metadata, tested_question
from .folder import Course, Step
from .questions import load_questions


def assignment_names(course: Course) -> list[str]:
    names = course.assignments_in("source")
    return [name for name in names if any(course.path("source", ".", name).glob("*.ipynb"))]


def require_sources(course: Course) -> None:
    """Raise `CourseError` if an assignment that we have worked on has lost its source notebook."""
    known = {each.name for each in course.history.glob("assignments/*")}
    for name in sorted(known - set(assignment_names(course))):
        if course.notebooks_in_gradebook(name) and course.students_in("submitted", name):
            raise CourseError(
                f"{name} has submissions, and no notebook in {course.path('source', '.', name)}. "
                "Put that back. To drop the assignment with its grades, run: "
                f"nbgrader db assignment remove {name} --force"
            )


class Assignment:
    def __init__(self, course: Course, name: str) -> None:
        self.course, self.name = course, name
        known = assignment_names(course)
        choices = ", ".join(known) or "none yet; add source/NAME/NAME.ipynb"
        if name not in known:
            raise CourseError(f"There is no assignment {name!r}. This course has: {choices}.")
        for other in course.settings.deadlines.keys() - known:
            raise CourseError(
                f"{course.folder / 'course.toml'}: assignments.{other} is not an assignment. "
                f"This course has: {choices}."
            )
        self.checks = course.folder / "checks"
        #: Without checks it is an ordinary nbgrader assignment, whose test cells are run.
        self.has_checks = (self.checks / f"{name}.py").exists()

    @cached_property
    def notebooks(self) -> list[str]:
        """The names of its notebooks as they were released, or else as they would be."""
        return ([] if self.has_checks else self.notebooks_in_gradebook()) or self.source_notebooks()

    def notebooks_in_gradebook(self) -> list[str]:
        """Return the names of the notebooks that the last release recorded, if there was one."""
        names = self.course.notebooks_in_gradebook(self.name)
        return sorted(names, key=lambda name: f"{name}.ipynb")

    def source_notebooks(self) -> list[str]:
        """Return the names of the notebooks that a release would have now."""
        if self.has_checks:
            return [self.name]
        ignore = [*self.course.directory.ignore, ".*"]
        paths = sorted(self.folder("source").glob("*.ipynb"))
        return [p.stem for p in paths if not any(fnmatch(p.name, glob) for glob in ignore)]

    def command(self, verb: str) -> str:
        """Return what the instructor types to run a command on this assignment."""
        return f"{self.course.program.name} {verb} {self.name}"

    def folder(self, step: Step, student: str = ".") -> Path:
        return self.course.path(step, student, self.name)

    @property
    def history(self) -> Path:
        return self.course.history / "assignments" / self.name

    def notebook_path(self, step: Step, student: str = ".", notebook: str = "") -> Path:
        return self.folder(step, student) / f"{notebook or self.notebooks[0]}.ipynb"

    def read(self, step: Step, student: str = ".", notebook: str = "") -> NotebookNode:
        path = self.notebook_path(step, student, notebook)
        try:
            content: NotebookNode = nbformat.reads(path.read_text("utf-8-sig"), as_version=4)
        except (ValueError, nbformat.ValidationError) as error:
            raise CourseError(
                f"{path} is not a readable notebook ({describe_error(error)}). "
                "Restore it from a copy."
            ) from error
        return content

    def read_source(self, notebook: str) -> NotebookNode:
        """Return the source notebook, or the released one if the source has since been removed."""
        is_there = self.notebook_path("source", ".", notebook).exists()
        return self.read("source" if is_there else "release", ".", notebook)

    def includes(self, student: str) -> bool:
        """Tell whether nbgrader's configuration lets this student be graded."""
        directory = self.course.directory
        is_excluded = student in directory.student_id_exclude.split(",")
        return fnmatch(student, directory.student_id or "*") and not is_excluded

    def question_label(self, notebook: str, grade_id: str) -> str:
        """Return what the CSV and the flags call a graded cell."""
        question = grade_id.removesuffix(CHECK_SUFFIX)
        return f"{notebook}: {question}" if len(self.notebooks) > 1 else question

    @cached_property
    def questions(self) -> dict[str, Question]:
        return load_questions(self.checks, self.name) if self.has_checks else {}

    @cached_property
    def has_personal_numbers(self) -> bool:
        """Whether it was released with personal numbers, whatever the setting is now."""
        return self.has_checks and asks_for_id(self.read("release"))

    def points(self, notebook: NotebookNode) -> dict[str, float]:
        """Return the points of each question. Refuse test cells and checks that disagree."""
        points = {
            question: float(nbgrader_metadata(cell)["points"])
            for cell in notebook.cells
            if (question := tested_question(cell))
        }
        if self.has_checks and (unpaired := sorted(points.keys() ^ self.questions.keys())):
            raise CourseError(
                f"The question {unpaired[0]!r} needs both a test cell with the id "
                f"{unpaired[0]}{CHECK_SUFFIX} and an entry in checks/{self.name}.py. "
                "Add what is missing, and release the assignment again."
            )
        return points
