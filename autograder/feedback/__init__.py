"""Feedback: a self-contained page for each student, and a report on the class."""

from .files import feedback_file
from .pages import page_path
from .report import forget_intake, remember_intake, report_path
from .writing import write_feedback

__all__ = [
    "feedback_file",
    "forget_intake",
    "page_path",
    "remember_intake",
    "report_path",
    "write_feedback",
]
