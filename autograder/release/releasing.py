"""Making a release the present one. It is made aside, so a failure leaves the last one whole."""

import re
import shutil
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import nbformat

from ..checking.practice import PACKAGE
from ..common.errors import CourseError
from ..common.hashing import fingerprint
from ..common.storage import write_atomically
from ..course.assignment import Assignment
from ..course.cells import asks_for_id
from ..course.releases import (
    Release,
    contents_of,
    read_releases,
    save_release,
    source_fingerprint,
    zip_of,
)
from ..record.questions import doubt_marks, save_questions
from ..record.tables import read_notebook_entries, scoring_fingerprint
from .generating import Generator
from .practice import pack

#: What Jupyter, a file manager or a browser adds to the name of a copy.
_COPY = re.compile(r"(?i)([ _-]+copy ?\d*| ?\(\d+\))+$")


def release(assignment: Assignment, tell: Callable[[str], None] = lambda change: None) -> Path:
    """Write release/<assignment>/, and return the zip of it. `tell` gets what has changed."""
    return _release_as(assignment, assignment.source_notebooks(), tell)


def ensure_released(assignment: Assignment, tell: Callable[[str], None]) -> None:
    """Release the assignment if it has no whole release. An earlier one gains no notebook by it."""
    if not is_released(assignment):
        sources = assignment.source_notebooks()
        earlier = [name for name in assignment.notebooks if name in sources]
        _release_as(assignment, earlier or sources, tell)
    remember_release(assignment)


def stray_notebooks(assignment: Assignment) -> list[str]:
    """Return a line on each notebook that is not in both source and release, or is a copy."""
    released, sources = assignment.notebooks, assignment.source_notebooks()
    folder, command = f"the source folder of {assignment.name}", assignment.command("release")
    lines = [
        f"{name}.ipynb is not in the release, and does not count. Take it out of {folder}, or "
        f"add it with: {command}"
        for name in sources
        if name not in released
    ]
    for name in released:
        if name not in sources:
            lines.append(
                f"{name}.ipynb is gone from {folder}, and still counts. Put it back, or drop it "
                f"with: {command}"
            )
        elif (original := _COPY.sub("", name)) != name and original in released:
            lines.append(
                f"{name}.ipynb seems to be a copy of {original}.ipynb, and both count. If it "
                f"should not, take it out of {folder}, and run: {command}"
            )
    return lines


def _release_as(assignment: Assignment, notebooks: list[str], tell: Callable[[str], None]) -> Path:
    assignment.notebooks = notebooks
    try:
        return _release(assignment, tell)
    except BaseException:
        del assignment.notebooks  # so that the gradebook is asked again
        raise


def _release(assignment: Assignment, tell: Callable[[str], None]) -> Path:
    # The course's hook packs them too, but nbgrader would hide its errors.
    pack(assignment)
    assignment.course.gradebook().close()  # so that we make it, and not nbgrader's step
    folder = assignment.folder("release")
    draft, replaced = (folder.with_name(f".{assignment.name}.{each}") for each in ("new", "old"))
    try:
        with assignment.course.using_plugins():
            generator = Generator(assignment, draft)
        generator.generate()
        _refuse_unwanted_id_cell(assignment, draft)
        _require_entry(assignment, generator)
        handout = zip_of(draft, assignment.name)

        marker = _unfinished(assignment)
        was_finished = not marker.exists()
        if was_finished and is_in_gradebook(assignment) and folder.exists():
            remember_release(assignment)
        assignment.course.start_history()
        write_atomically(marker, b"")
        try:
            changes = save_questions(assignment, generator.cells)
        except Exception:
            if was_finished:
                marker.unlink()
            raise
        shutil.rmtree(replaced, ignore_errors=True)
        if folder.exists():
            folder.rename(replaced)
        draft.rename(folder)
    finally:
        shutil.rmtree(draft, ignore_errors=True)
    shutil.rmtree(replaced, ignore_errors=True)
    write_atomically(path := folder.with_name(f"{assignment.name}.zip"), handout)
    remember_release(assignment, source_fingerprint(assignment))
    marker.unlink()
    generator.announce()
    for change in changes:
        tell(change)
    return path


def works_alone(assignment: Assignment) -> bool:
    """Tell whether the released notebook is all that a student needs."""
    files = contents_of(assignment.folder("release"), PACKAGE)
    return assignment.has_checks and len(files) == 1


def is_released(assignment: Assignment) -> bool:
    """Tell whether there is a whole release. One that was stopped halfway is none."""
    paths = [assignment.notebook_path("release", ".", name) for name in assignment.notebooks]
    is_written = all(path.exists() for path in paths) and not _unfinished(assignment).exists()
    return is_written and is_in_gradebook(assignment)


def remember_release(assignment: Assignment, source: str = "") -> None:
    """Add the present release to the record. Without a `source`, nbgrader alone has made it."""
    with assignment.course.gradebook() as gradebook:
        scoring = scoring_fingerprint(gradebook, assignment)
        _, entries = read_notebook_entries(gradebook, assignment)
    points = {
        name: {cell.name: cell.points for cell in entry.graded.values()}
        for name, entry in entries.items()
        if assignment.notebook_path("release", ".", name).exists()
    }
    content = fingerprint("", contents_of(assignment.folder("release")))
    last = next(reversed(read_releases(assignment)), Release(0, "", "", {}))
    if (last.content, last.scoring) == (content, scoring):
        if source and source != last.source:
            save_release(assignment, replace(last, source=source))
        return
    if not source:
        # Nobody has scaled the marks, and which of them were given since is not known.
        for name in points.keys() & last.points.keys():
            changed = [
                cell for cell, each in last.points[name].items() if points[name].get(cell) != each
            ]
            doubt_marks(assignment, name, changed)
    save_release(assignment, Release(last.number + 1, content, scoring, points, source))


def _unfinished(assignment: Assignment) -> Path:
    return assignment.history / "releasing"


def is_in_gradebook(assignment: Assignment) -> bool:
    return bool(assignment.notebooks_in_gradebook())


def _require_entry(assignment: Assignment, generator: Generator) -> None:
    if not generator.create_assignment:
        with assignment.course.gradebook() as gradebook:
            if assignment.name not in [each.name for each in gradebook.assignments]:
                raise CourseError(
                    f"The gradebook has no assignment {assignment.name}, and create_assignment is "
                    "off. Add it with `nbgrader db assignment add`."
                )


def _refuse_unwanted_id_cell(assignment: Assignment, draft: Path) -> None:
    if not assignment.has_checks or assignment.course.settings.personal_numbers:
        return
    if asks_for_id(nbformat.read(draft / f"{assignment.name}.ipynb", as_version=4)):
        raise CourseError(
            f"{assignment.name} asks for a student's id, but personal_numbers is off. Put the line "
            "with DropPersonalCells back into nbgrader_config.py."
        )
