"""The feedback pages, under the names that the LMS takes back."""

import zipfile
from collections.abc import Iterator
from pathlib import Path, PurePosixPath

from ..common.file_names import safe_file_name
from ..common.storage import open_atomically
from ..course.assignment import Assignment
from ..feedback import feedback_file
from ..feedback.questions import read_outlines
from ..lms import system_named
from ..results.values import StudentResult


def write_feedback_zip(assignment: Assignment, results: list[StudentResult], path: Path) -> int:
    """Write the zip, and return how many files have no such name and go by their student's id."""
    outlines, unnamed = read_outlines(assignment), set()
    with open_atomically(path) as file, zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for result in results:
            if name := _name_for_the_lms(result):
                content = feedback_file(
                    assignment, result, outlines, PurePosixPath(name).suffix.lower()
                )
                archive.writestr("/".join(map(safe_file_name, name.split("/"))), content)
            for student in _students_without_it(result):
                while (name := safe_file_name(f"{student}.html")) in unnamed:
                    student += "_"
                unnamed.add(name)
                archive.writestr(name, feedback_file(assignment, result, outlines, ".html"))
    return len(unnamed)


def _name_for_the_lms(result: StudentResult) -> str:
    name = result.receipt.feedback_name
    is_typed = name.endswith(("_text.html", "_link.html"))
    # Version 0.1.0 stored the name of a notebook with .html in place of its extension.
    if system_named(result.receipt.lms).renames_feedback and not (is_typed or result.problem):
        return name.removesuffix(".html") + ".ipynb" if name.endswith(".html") else name
    return name


def _students_without_it(result: StudentResult) -> Iterator[str]:
    """Yield the students who need a copy under their own id. An LMS serves its own groups."""
    owners, goes_back = result.owners, bool(result.receipt.feedback_name)
    if owners.group and owners.people and not (owners.is_named_group and goes_back):
        yield from (person.id for person in owners.people)
    elif not goes_back:
        yield result.student
