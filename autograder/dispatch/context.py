"""Making an assignment's grading context, and telling whether a grade is still current."""

import hmac
import json
import os
from collections.abc import Iterable, Mapping
from itertools import islice
from pathlib import Path

from nbformat import NotebookNode

from ..common.hashing import fingerprint
from ..common.storage import files_under
from ..course.assignment import Assignment
from ..course.cells import is_answer
from ..course.program import code_fingerprint
from .jobs import GradingContext


def make_context(assignment: Assignment) -> GradingContext:
    course = assignment.course
    ignore = [*course.directory.ignore, "*.ipynb"]
    files = _contents(assignment.folder("release"), ignore)
    files |= _contents(assignment.folder("source"), ignore)
    replaceable = course.autograde.exclude_overwriting.get(assignment.name, [])
    cells = assignment.read("release").cells if assignment.has_checks else []
    return GradingContext(
        assignment.name,
        _contents(assignment.checks, ["__pycache__", ".*"]) if assignment.has_checks else {},
        {name: content for name, content in files.items() if name not in replaceable},
        {name: content for name, content in files.items() if name in replaceable},
        course.limits,
        course.settings.book_url,
        assignment.has_personal_numbers,
        (course.folder, Path(course.directory.root)),
        course.program,
        course.lent_folders,
        tuple(cell.source for cell in cells if is_answer(cell) and cell.cell_type == "code"),
        executable_in(assignment.folder("source"), files),
    )


def executable_in(folder: Path, names: Iterable[str]) -> frozenset[str]:
    """Return those of the folder's files that are programs. nbgrader's copies keep that mode."""
    return frozenset(name for name in names if os.access(folder / name, os.X_OK))


def student_key(assignment: Assignment, student: str) -> bytes:
    if not assignment.has_checks:
        return b""
    subject = json.dumps([assignment.name, student]).encode()
    return hmac.digest(assignment.course.secret, subject, "sha256")


def course_fingerprint(
    assignment: Assignment, context: GradingContext, masters: Mapping[str, NotebookNode]
) -> str:
    """Return a hash of the code, checks, settings and release, so that a change regrades."""
    configuration = assignment.course.configuration.files
    lent = [_changes_to(folder) for folder in context.lent]
    cells = {
        name: [(cell.source, cell.metadata) for cell in notebook.cells]
        for name, notebook in masters.items()
    }
    settings = [
        code_fingerprint(context.program),
        vars(context.limits),
        context.book_url,
        cells,
        lent,
        sorted(context.executable),
    ]
    return fingerprint(
        json.dumps(settings, sort_keys=True),
        {f"checks/{name}": content for name, content in context.checks.items()},
        context.files,
        context.replaceable_files,
        {"key": student_key(assignment, "")},
        {f"configuration {n}": path.read_bytes() for n, path in enumerate(configuration)},
    )


def _changes_to(folder: Path) -> list[tuple[str, int, int]]:
    """Return the sizes and times of the first files of a lent folder, which may be huge."""
    files = islice(files_under(folder, []), 10_000) if folder.is_dir() else [("", folder)]
    statuses = ((name, path.stat()) for name, path in files if path.exists())
    return [(name, status.st_size, status.st_mtime_ns) for name, status in statuses]


def _contents(folder: Path, ignore: list[str]) -> dict[str, bytes]:
    return {name: path.read_bytes() for name, path in files_under(folder, ignore)}
