"""Intake: from a download to nbgrader's submitted/<student>/<assignment>/."""

from dataclasses import dataclass
from itertools import count
from pathlib import Path

from nbformat import NotebookNode

from ..assignment import Assignment
from ..errors import CourseError, Ungradable
from ..repair import choose, looks_like_notebook
from ..storage import write_whole
from .files import File, open_download, safe_name
from .students import sort_by_student

EARLIER = ".earlier"


@dataclass(frozen=True)
class Intake:
    students: list[str]
    #: One line for each file that was passed over.
    skipped: list[str]


def take_in(assignment: Assignment, download: Path, release: NotebookNode) -> Intake:
    with open_download(download) as files:
        if not any(looks_like_notebook(file.name) for file in files):
            raise CourseError(f"{download} holds no .ipynb file. Is it the right download?")
        students, strays = sort_by_student(
            files,
            assignment=assignment.name,
            download_name=download.resolve().name if download.is_dir() else download.stem,
            known=assignment.students(),
        )
        if not students:
            raise CourseError(
                f"Nothing in {download} says whose work it is. "
                "Name each notebook, or the folder that it is in, after its student."
            )
        skipped = [f"{'/'.join(file.parts)} names no student." for file in strays]
        for student, own in students.items():
            contents, passed_over = _contents(own, assignment.name, release)
            skipped += passed_over
            _store(contents, assignment.folder("submitted", student))
    return Intake(sorted(students), skipped)


def submitted_files(assignment: Assignment, student: str) -> dict[str, File]:
    paths = _current_files(assignment.folder("submitted", student))
    return {path.name: File.on_disk(path, (path.name,)) for path in paths}


def _contents(
    files: list[File], assignment: str, release: NotebookNode
) -> tuple[dict[str, bytes], list[str]]:
    """What to store for one student, by file name, and what was passed over."""
    named: dict[str, File] = {}
    for file in files:
        name = safe_name(file.name)
        # nbgrader takes the time of submission from a file with this name.
        while name in named or name == "timestamp.txt":
            name = f"_{name}"
        named[name] = file
    try:
        chosen, _ = choose({name: file.read for name, file in named.items()}, release)
    except Ungradable:
        pass  # All is stored as it came, and grading reports the cause.
    else:
        # Under this name plain nbgrader finds it too.
        expected = f"{assignment}.ipynb"
        if chosen != expected and expected in named:
            named[f"unused-{expected}"] = named.pop(expected)
        named[expected] = named.pop(chosen)

    contents, skipped = {}, []
    for name, file in named.items():
        try:
            contents[name] = file.read()
        except Ungradable as fault:
            skipped.append(f"{'/'.join(file.parts)} {fault}.")
    return contents, skipped


def _store(contents: dict[str, bytes], folder: Path) -> None:
    """A new submission replaces the old one, which is kept in a subfolder."""
    folder.mkdir(parents=True, exist_ok=True)
    current = _current_files(folder)
    if {path.name: path.read_bytes() for path in current} == contents:
        return
    if current:
        shelves = (folder / EARLIER / str(number) for number in count(1))
        shelf = next(shelf for shelf in shelves if not shelf.exists())
        shelf.mkdir(parents=True)
        for path in current:
            path.rename(shelf / path.name)
    for name, content in contents.items():
        write_whole(folder / name, content)


def _current_files(folder: Path) -> list[Path]:
    return sorted(p for p in folder.iterdir() if p.is_file() and not p.name.startswith("."))
