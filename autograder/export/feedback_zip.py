"""The feedback pages, under the names that the LMS takes back."""

import zipfile
from pathlib import Path

from ..common.storage import whole_file
from ..course.assignment import Assignment
from ..feedback import page_path
from ..intake.files import safe_name
from ..record import Result


def write_feedback_zip(assignment: Assignment, results: list[Result], path: Path) -> int:
    """Returns how many pages have no such name, and are named after their student."""
    with whole_file(path) as file, zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for result in results:
            name = result.receipt.feedback_name or f"{result.student}.html"
            content = page_path(assignment, result.student).read_bytes()
            archive.writestr("/".join(map(safe_name, name.split("/"))), content)
    return sum(not result.receipt.feedback_name for result in results)
