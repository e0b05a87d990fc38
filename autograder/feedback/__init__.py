"""Feedback: a self-contained page for each student, and a report on the class."""

from ..course.assignment import Assignment
from ..record.results import ClassResults
from .pages import page_path, write_page
from .questions import read_outlines, read_questions
from .report import Report, remember_intake, report_path

__all__ = ["page_path", "remember_intake", "report_path", "write_feedback"]


def write_feedback(assignment: Assignment, class_results: ClassResults) -> None:
    report = Report(assignment, class_results)
    outlines = read_outlines(assignment)
    for result in class_results.results:
        questions = read_questions(assignment, result, outlines)
        write_page(assignment, result, questions)
        report.add(result, questions)
    report.write()
