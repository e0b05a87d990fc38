"""Export: the grades as a table of our own or inside an LMS's gradebook file, and the feedback."""

from .feedback_zip import write_feedback_zip
from .filling import FilledColumn, choose_column, columns_for, fill_in
from .plain import write_csv
from .totals import write_totals

__all__ = [
    "FilledColumn",
    "choose_column",
    "columns_for",
    "fill_in",
    "write_csv",
    "write_feedback_zip",
    "write_totals",
]
