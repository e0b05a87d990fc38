"""Reading a notebook as it was graded."""

from nbformat import NotebookNode
from nbformat.v4.rwbase import rejoin_lines

from ..common.storage import read_json
from ..course.assignment import Assignment


def read_autograded(assignment: Assignment, student: str, name: str) -> NotebookNode | None:
    """Return the notebook, unvalidated: validating takes longer than a feedback page does."""
    stored = read_json(assignment.notebook_path("autograded", student, name), NotebookNode)
    return rejoin_lines(NotebookNode(stored)) if "cells" in stored else None
