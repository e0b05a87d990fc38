"""Intake: from a download to nbgrader's submitted/<student>/<assignment>/."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

from ..common.errors import CourseError
from ..common.file_names import looks_like_notebook
from ..course.assignment import Assignment
from ..lms import PLAIN, read_lms_download
from ..lms.download import DownloadedFile, DownloadHints, SubmittedFile
from ..repair import ReleasedNotebooks
from .attempts import attempts_of, read_attempt
from .store import archive_attempt, has_earlier_work, make_current, read_submitted
from .unpacking import open_download

__all__ = ["IntakeSummary", "has_earlier_work", "load_download", "read_submitted"]


@dataclass
class IntakeSummary:
    """What became of every file of a download."""

    lms: str = ""
    students: list[str] = field(default_factory=list)
    taken: int = 0
    #: Checkpoints, practice checks, and what operating systems leave behind.
    litter: int = 0
    superseded: list[str] = field(default_factory=list)
    #: A line for each, with the reason.
    skipped: list[str] = field(default_factory=list)


def load_download(
    assignment: Assignment, download: Path, before_change: Callable[[str], None]
) -> IntakeSummary:
    """Store a download. `before_change` gets each student whose files are about to be replaced."""
    intake, released = IntakeSummary(), ReleasedNotebooks.of(assignment)
    with open_download(download) as files:
        by_student = defaultdict(list)
        for entry in _entries(assignment, download, files, intake):
            by_student[entry.student].append(entry)
        intake.students = sorted(by_student)
        for student, entries in by_student.items():
            *earlier, latest = attempts_of(entries, released)
            for each in [latest, *earlier]:
                attempt = read_attempt(each, released)
                intake.skipped += [f"{entry.file.path} {why}." for entry, why in attempt.refused]
                if each is not latest:
                    archive_attempt(assignment, student, attempt)
                elif make_current(assignment, student, attempt, partial(before_change, student)):
                    intake.taken += len(attempt.stored)
                    continue
                intake.superseded += [entry.file.path for entry in attempt.stored]
    return intake


def _entries(
    assignment: Assignment, download: Path, every: list[DownloadedFile], intake: IntakeSummary
) -> list[SubmittedFile]:
    outside = [file for file in every if file.points_outside]
    files = [file for file in every if not (file.points_outside or file.is_litter)]
    intake.litter = len(every) - len(files) - len(outside)
    intake.skipped = [
        f"{file.path} points outside the download, and was refused." for file in outside
    ]

    name = download.resolve().name if download.is_dir() else download.stem
    hints = DownloadHints(name, assignment.name, assignment.notebooks, set(assignment.students()))
    entries = read_lms_download(files, hints)
    if not entries and not any(looks_like_notebook(file.name) for file in files):
        refused = [
            *intake.skipped,
            *(f"{file.path} {file.refusal}." for file in files if file.refusal),
        ]
        hint = refused[0] if refused else "Is it the right download?"
        raise CourseError(f"{download} holds no .ipynb file that can be used. {hint}")
    entries = entries or PLAIN.read_download(files, hints)
    if not entries:
        raise CourseError(
            f"Nothing in {download} says whose work it is. "
            "Name each notebook, or the folder that it is in, after its student."
        )
    owned = {id(entry.file) for entry in entries}
    intake.skipped += [f"{file.path} names no student." for file in files if id(file) not in owned]
    intake.lms = entries[0].receipt.lms
    return entries
