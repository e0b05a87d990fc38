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
    restore_release,
    save_release,
    source_fingerprint,
    tests_fingerprint,
    unfinished_marker,
    zip_of,
)
from ..ledger import Ledger, open_ledger, take_in
from ..ledger.cells import read_released_cells
from ..ledger.questions import save_questions
from .generating import Generator
from .practice import pack

#: What Jupyter, a file manager or a browser adds to the name of a copy.
_COPY = re.compile(r"(?i)([ _-]+copy ?\d*| ?\(\d+\))+$")


def release(assignment: Assignment, tell: Callable[[str], None] = lambda change: None) -> Path:
    """Write release/<assignment>/, and return the zip of it. `tell` gets what has changed."""
    with open_ledger(assignment.course) as ledger:
        return release_in(ledger, assignment, tell)


def release_in(ledger: Ledger, assignment: Assignment, tell: Callable[[str], None]) -> Path:
    """Do as `release` does, in a ledger that is open."""
    return _release_as(ledger, assignment, assignment.source_notebooks(), tell)


def ensure_released(ledger: Ledger, assignment: Assignment, tell: Callable[[str], None]) -> None:
    """Release the assignment if it has no whole release. An earlier one gains no notebook by it."""
    restore_release(assignment)
    if not is_released(assignment):
        sources = assignment.source_notebooks()
        earlier = [name for name in assignment.notebooks if name in sources]
        _release_as(ledger, assignment, earlier or sources, tell)
    _remember_release(ledger, assignment)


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


def _release_as(
    ledger: Ledger, assignment: Assignment, notebooks: list[str], tell: Callable[[str], None]
) -> Path:
    if is_in_gradebook(assignment):
        # Marks that were given in nbgrader are taken in while they are still out of the old points.
        take_in(ledger, assignment)
    ledger.commit()
    assignment.notebooks = notebooks
    try:
        return _release(ledger, assignment, tell)
    except BaseException:
        del assignment.notebooks  # so that the gradebook is asked again
        raise


def _release(ledger: Ledger, assignment: Assignment, tell: Callable[[str], None]) -> Path:
    # The course's hook packs them too, but nbgrader would hide its errors.
    pack(assignment)
    folder = assignment.folder("release")
    draft, replaced = (folder.with_name(f".{assignment.name}.{each}") for each in ("new", "old"))
    try:
        with assignment.course.using_plugins():
            generator = Generator(assignment, draft)
        generator.generate()
        _refuse_unwanted_id_cell(assignment, draft)
        _require_entry(assignment, generator)
        handout = zip_of(draft, assignment.name)

        marker = unfinished_marker(assignment)
        was_finished = not marker.exists()
        if was_finished and is_in_gradebook(assignment) and folder.exists():
            _remember_release(ledger, assignment)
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
    _remember_release(ledger, assignment, is_of_the_source=True)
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
    is_written = all(path.exists() for path in paths) and not unfinished_marker(assignment).exists()
    return is_written and is_in_gradebook(assignment)


def _remember_release(
    ledger: Ledger, assignment: Assignment, *, is_of_the_source: bool = False
) -> None:
    """Record the present release, which nbgrader alone may have made from another source."""
    cells = read_released_cells(ledger, assignment)
    points = {
        name: {
            cell: cells.questions[of, cell].points or 0 for of, cell in cells.graded if of == name
        }
        for name in cells.notebooks
        if assignment.notebook_path("release", ".", name).exists()
    }
    content = fingerprint("", contents_of(assignment.folder("release")))
    last = next(reversed(read_releases(assignment)), Release(0, "", "", {}))
    is_new = (last.content, last.scoring) != (content, cells.release)
    present = Release(last.number + 1, content, cells.release, points) if is_new else last
    if is_of_the_source:
        present = replace(
            present, source=source_fingerprint(assignment), tests=tests_fingerprint(assignment)
        )
    if present != last:
        save_release(assignment, present)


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
