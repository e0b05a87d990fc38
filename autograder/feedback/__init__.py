"""Feedback: a self-contained page for each student, and a report on the class."""

from dataclasses import dataclass

from ..course.assignment import Assignment
from ..record import StudentResult, read_results
from ..record.lateness import apply_penalties
from .pages import page_path, write_page
from .report import Report, remember_intake, report_path
from .sections import read_sections

__all__ = ["ClassResults", "page_path", "publish", "remember_intake", "report_path"]


@dataclass(frozen=True)
class ClassResults:
    results: list[StudentResult]
    #: What concerns the class as a whole.
    notices: list[str]


def publish(assignment: Assignment) -> ClassResults:
    """Bring penalties, feedback and the report up to date with the gradebook and course.toml."""
    results = read_results(assignment)
    notices = apply_penalties(assignment, results)
    report = Report(assignment, notices)
    for result in results:
        sections = read_sections(assignment, result)
        write_page(assignment, result, sections)
        report.add(result, sections)
    report.write()
    return ClassResults(results, notices)
