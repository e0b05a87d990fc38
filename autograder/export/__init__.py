"""Export: the grades as plain CSV or inside an LMS's gradebook file, and the feedback as a zip."""

from .feedback_zip import write_feedback_zip
from .filling import FilledGradebook, fill_in
from .plain import write_csv

__all__ = ["FilledGradebook", "fill_in", "write_csv", "write_feedback_zip"]
