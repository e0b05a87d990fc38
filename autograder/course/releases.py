"""The releases that an assignment has had, each as the zip that was handed out."""

import io
import zipfile
from dataclasses import asdict, dataclass
from pathlib import Path

import nbformat
from nbformat import NotebookNode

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


def _zip_path(assignment: Assignment, release: Release) -> Path:
    return assignment.history / "releases" / f"{release.number}.zip"
