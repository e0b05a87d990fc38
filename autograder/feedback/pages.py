"""A student's page."""

from pathlib import Path

from ..course.assignment import Assignment
from ..course.exchange import copy_exchange_files
from ..results.values import StudentResult
from .questions import QuestionFeedback
from .templates import render


def page_path(assignment: Assignment, student: str, notebook: str = "") -> Path:
    return assignment.folder("feedback", student) / f"{notebook or assignment.notebooks[0]}.html"


def write_page(
    assignment: Assignment, result: StudentResult, questions: list[QuestionFeedback]
) -> None:
    """Write one page on the whole assignment, under each notebook's name as nbgrader expects."""
    render(
        "page.html",
        [page_path(assignment, result.student, notebook) for notebook in assignment.notebooks],
        course=assignment.course.settings.title,
        assignment=assignment.name,
        result=result,
        questions=questions,
    )
    copy_exchange_files(assignment, result.student, "feedback")
