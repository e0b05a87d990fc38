"""The feedback pages, under the names that the LMS takes back."""

import zipfile
from pathlib import Path

from ..common.file_names import safe_file_name
from ..common.storage import open_atomically
from ..course.assignment import Assignment
from ..feedback import page_path
from ..record.results import StudentResult


def write_feedback_zip(assignment: Assignment, results: list[StudentResult], path: Path) -> int:
    """Write the zip, and return how many pages have no such name and go by their student's id."""
    with open_atomically(path) as file, zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for result in results:
            name = result.receipt.feedback_name or f"{result.student}.html"
            content = page_path(assignment, result.student).read_bytes()
            archive.writestr("/".join(map(safe_file_name, name.split("/"))), content)
    return sum(not result.receipt.feedback_name for result in results)
