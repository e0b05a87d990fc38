"""Moving a course to format 2, from format 1 or from plain nbgrader.

A copy of the gradebook is made first. One transaction then fills the ledger, and only after that
are the files of format 1 taken away. So a run that is killed at any point can be repeated.
"""

import os
import re
import sqlite3
from collections.abc import Iterator
from contextlib import closing, suppress
from pathlib import Path

from ..common.storage import (
    files_under,
    known_fields,
    numbered_files,
    read_record,
    write_atomically,
)
from ..course.assignment import Assignment, assignment_names, require_sources
from ..course.folder import Course
from ..course.releases import restore_release
from ..course.roster import RosterFile, RosterRow
from ..course.settings import FORMAT
from .book import AssignmentBook
from .files import hash_of
from .format_1 import OldAssignment
from .ledger import Ledger

#: In `history`. It has the copy of the gradebook, and the records that the ledger replaces.
OLD_FORMAT_FOLDER = "format-1"


def migrate(ledger: Ledger) -> None:
    course = ledger.course
    require_sources(course)
    assignments = [Assignment(course, name) for name in assignment_names(course)]
    released = [each for each in assignments if each.notebooks_in_gradebook()]
    if released:
        _copy_gradebook(course)
    ledger.create_tables()
    if ledger.note("format") is None:
        _fill(ledger, released)
        ledger.set_note("format", FORMAT)
        ledger.set_note("is_migrating", True)
        ledger.commit()
    for path in _old_files(course, released):
        _put_away(ledger, path)
    _raise_format_in_settings(course.folder / "course.toml")
    ledger.set_note("is_migrating", False)
    ledger.commit()
    if released:
        ledger.news.append(
            f"The course now has format {FORMAT}, which adds tables to nbgrader's gradebook. "
            "The gradebook as it was before is kept in "
            f"{course.history / OLD_FORMAT_FOLDER}."
        )


def _copy_gradebook(course: Course) -> None:
    copy = course.history / OLD_FORMAT_FOLDER / "gradebook.db"
    if course.gradebook_file and not copy.exists():
        course.start_history()
        with closing(sqlite3.connect(course.gradebook_file)) as database:
            write_atomically(copy, database.serialize())


def _fill(ledger: Ledger, assignments: list[Assignment]) -> None:
    for path in numbered_files(ledger.course.history / "roster", ".json").values():
        stored = known_fields(read_record(path), RosterFile)
        stored["rows"] = [RosterRow(**known_fields(row, RosterRow)) for row in stored["rows"]]
        ledger.registry.add_list(RosterFile(**stored))
    for assignment in assignments:
        restore_release(assignment)
    old = [OldAssignment(AssignmentBook(ledger, assignment)) for assignment in assignments]
    for each in old:
        each.move_work()
    # Who is who is only known once every assignment's senders are in.
    for each in old:
        each.keep_assumed_groups()
    for each in old:
        each.spread_marks()
        each.move_exports_and_decisions()
    ledger.registry.linked_by_name.clear()


def _old_files(course: Course, assignments: list[Assignment]) -> Iterator[Path]:
    """Yield each file and folder whose contents are now in the ledger."""
    yield course.history / "roster"
    for assignment in assignments:
        for name in ("downloads", "files", "marks", "withdrawn", "exported.json", "arriving"):
            yield assignment.history / name
        for student in course.students_in("submitted", assignment.name):
            for name in (".receipt.json", ".earlier", ".unfinished"):
                yield assignment.folder("submitted", student) / name
        for student in course.students_in("autograded", assignment.name):
            yield assignment.folder("autograded", student) / "grading.json"


def _put_away(ledger: Ledger, path: Path) -> None:
    """Delete what the ledger has stored or read, and keep any other file with the old format."""
    files = [each for _, each in files_under(path, [])] if path.is_dir() else [path]
    for file in filter(os.path.lexists, files):
        is_read = file.name in (".receipt.json", ".unfinished", "grading.json")
        if is_read or (file.is_file() and ledger.files.path(hash_of(file.read_bytes())).exists()):
            file.unlink()
        else:
            name = os.path.relpath(file, ledger.course.folder).replace("..", "_")
            os.renames(file, ledger.course.history / OLD_FORMAT_FOLDER / name)
    for folder, _, _ in os.walk(path, topdown=False):
        with suppress(OSError):
            Path(folder).rmdir()


def _raise_format_in_settings(path: Path) -> None:
    """Have earlier versions refuse the course, which they would misread."""
    with suppress(FileNotFoundError):
        content = path.read_bytes()
        raised = re.sub(rb"(?m)^((?:\xef\xbb\xbf)?format *= *)1\b", b"\\g<1>%d" % FORMAT, content)
        if raised != content:
            write_atomically(path, raised)
