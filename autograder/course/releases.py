"""The releases that an assignment has had, each as the zip that was handed out."""

import io
import zipfile
from dataclasses import asdict, dataclass
from pathlib import Path

import nbformat
from nbformat import NotebookNode

from ..checking.practice import PACKAGE
from ..common.errors import CourseError
from ..common.hashing import fingerprint
from ..common.storage import (
    files_under,
    known_fields,
    numbered_files,
    read_record,
    write_atomically,
    write_json,
)
from .assignment import Assignment
from .cells import grade_id_of, is_graded, nbgrader_metadata, tested_question


@dataclass(frozen=True)
class Release:
    number: int
    #: A hash of its files.
    content: str
    #: A hash of all in it that a score depends on. Rewording a prompt leaves this as it is.
    scoring: str
    #: Of each graded cell, by its notebook and id.
    points: dict[str, dict[str, float]]
    #: A hash of the source that it was made from, if that is known.
    source: str = ""
    #: A hash of that source's tests and points alone.
    tests: str = ""


def read_releases(assignment: Assignment) -> list[Release]:
    paths = numbered_files(assignment.history / "releases", ".json").values()
    return [Release(**known_fields(read_record(path), Release)) for path in paths]


def save_release(assignment: Assignment, release: Release) -> None:
    """Keep what is in the release folder now under the release's number."""
    assignment.course.start_history()
    path = _zip_path(assignment, release)
    write_atomically(path, zip_of(assignment.folder("release"), assignment.name))
    write_json(path.with_suffix(".json"), asdict(release))


def notebooks_of(assignment: Assignment, release: Release) -> dict[str, NotebookNode]:
    path = _zip_path(assignment, release)
    try:
        with zipfile.ZipFile(path) as archive:
            return {
                name: nbformat.reads(archive.read(f"{assignment.name}/{name}.ipynb").decode(), 4)
                for name in release.points
            }
    except (FileNotFoundError, zipfile.BadZipFile, KeyError, ValueError):
        raise CourseError(
            f"{path} is missing or damaged. Restore it, or else delete the .json file beside it."
        ) from None


def restore_release(assignment: Assignment) -> None:
    """Write the latest release into the release folder again, if that folder is missing."""
    folder = assignment.folder("release")
    if folder.exists() or unfinished_marker(assignment).exists():
        return
    for release in read_releases(assignment)[-1:]:
        notebooks_of(assignment, release)  # it says so if the zip is damaged
        draft = folder.with_name(f".{assignment.name}.new")
        with zipfile.ZipFile(path := _zip_path(assignment, release)) as archive:
            archive.extractall(draft)
        write_atomically(folder.with_name(f"{assignment.name}.zip"), path.read_bytes())
        (draft / assignment.name).rename(folder)
        draft.rmdir()


def unfinished_marker(assignment: Assignment) -> Path:
    """Return the file that is there while a release is being put in place."""
    return assignment.history / "releasing"


def zip_of(folder: Path, name: str) -> bytes:
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as archive:
        for path in sorted(folder.rglob("*")):
            archive.write(path, Path(name) / path.relative_to(folder))
    return content.getvalue()


def contents_of(folder: Path, *ignore: str) -> dict[str, bytes]:
    files = files_under(folder, [".*", "__pycache__", *ignore])
    return {name: path.read_bytes() for name, path in files}


def source_fingerprint(assignment: Assignment) -> str:
    """Return a hash of the source notebooks. Running and saving one does not change it."""
    cells = [
        (name, cell.cell_type, cell.source, sorted(cell.metadata.get("nbgrader", {}).items()))
        for name in assignment.notebooks
        for cell in assignment.read_source(name).cells
    ]
    return fingerprint(repr(cells))


def tests_fingerprint(assignment: Assignment) -> str:
    """Return a hash of the tests and the points in the source notebooks."""
    cells = [
        (
            name,
            grade_id_of(cell),
            nbgrader_metadata(cell).get("points"),
            tested_question(cell) and cell.source,
        )
        for name in assignment.notebooks
        for cell in assignment.read_source(name).cells
        if is_graded(cell)
    ]
    return fingerprint(repr(cells))


def unreleased_tests(assignment: Assignment) -> str:
    """Return the `tests_fingerprint`, if it is not that of the latest release."""
    released = next((each.tests for each in reversed(read_releases(assignment))), "")
    return now if released and (now := tests_fingerprint(assignment)) != released else ""


def checks_fingerprint(assignment: Assignment) -> str:
    """Return a hash of the source's data files and the checks, less other assignments' own."""
    others = {f"{name}.py" for name in assignment.course.assignments_in("source")} - {
        f"{assignment.name}.py"
    }
    checks = contents_of(assignment.checks) if assignment.has_checks else {}
    data = contents_of(
        assignment.folder("source"), "*.ipynb", PACKAGE, *assignment.course.directory.ignore
    )
    return fingerprint(
        "", {name: each for name, each in checks.items() if name not in others}, data
    )


def _zip_path(assignment: Assignment, release: Release) -> Path:
    return assignment.history / "releases" / f"{release.number}.zip"
