"""Which of a student's files is which notebook. Where that is in doubt, we do not guess."""

from collections import defaultdict
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache
from pathlib import PurePosixPath

from nbformat import NotebookNode

from ..common.errors import CourseError, Ungradable
from ..common.file_names import looks_like_notebook
from ..course.assignment import Assignment, assignment_names
from .reading import read_cells
from .rebuild import RepairedNotebook, repair, similarity

# Above this likeness to our notebook, the course's other assignments need not be compared.
_SURELY_OURS = 0.9


@dataclass(frozen=True)
class ReleasedNotebooks:
    """The assignment's released notebooks by name, and those of the course's other assignments."""

    own: Mapping[str, NotebookNode]
    others: Callable[[], list[tuple[str, NotebookNode]]] = list

    @classmethod
    def of(cls, assignment: Assignment) -> "ReleasedNotebooks":
        @cache
        def others() -> list[tuple[str, NotebookNode]]:
            found = []
            for name in set(assignment_names(assignment.course)) - {assignment.name}:
                with suppress(CourseError, OSError):  # it may be a draft
                    other = Assignment(assignment.course, name)
                    found += [(name, other.read("source", ".", nb)) for nb in other.notebooks]
            return found

        own = {name: assignment.read("release", ".", name) for name in assignment.notebooks}
        return cls(own, others)


@dataclass
class ChosenNotebooks:
    """The repaired copy and the file of each notebook that was handed in, by its name."""

    notebooks: dict[str, NotebookNode] = field(default_factory=dict)
    files: dict[str, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)


def recognise(
    file: str, content: bytes, released: ReleasedNotebooks
) -> tuple[str, RepairedNotebook]:
    """Return the name of the notebook that this is, by its content, and its repaired copy."""
    cells, notes = read_cells(content)
    stem = PurePosixPath(file).stem
    fits = {name: similarity(cells, release) for name, release in released.own.items()}
    name = max(fits, key=lambda each: (fits[each], each == stem))
    if fits[name] < _SURELY_OURS:
        rivals = [(similarity(cells, notebook), other) for other, notebook in released.others()]
        fit, rival = max(rivals, default=(0, ""))
        if fit > fits[name] + 0.2:
            raise Ungradable(f"is another notebook: it belongs to the assignment {rival}")
    if not fits[name]:
        raise Ungradable("is another notebook: it has none of this assignment's cells")
    repaired = repair(cells, released.own[name])
    return name, RepairedNotebook(repaired.notebook, notes + repaired.notes)


def choose(files: Mapping[str, bytes], released: ReleasedNotebooks) -> ChosenNotebooks:
    versions: dict[str, dict[tuple[str, ...], tuple[str, RepairedNotebook]]] = defaultdict(dict)
    faults = {}
    for file in sorted(filter(looks_like_notebook, files), key=lambda file: (len(file), file)):
        try:
            name, repaired = recognise(file, files[file], released)
            versions[name].setdefault(_sources(repaired.notebook), (file, repaired))
        except Ungradable as fault:
            faults[file] = f"{file} {fault}"
    damaged = [fault for file, fault in faults.items() if ".ipynb" in file.lower()]

    chosen = ChosenNotebooks()
    for name, release in released.own.items():
        found = versions[name]
        # An untouched copy of the release must not hide, or stand in for, the real work beside it.
        if len(found) > 1 or (damaged and len(released.own) == 1):
            found.pop(_sources(release), None)
        if len(found) > 1:
            names = ", ".join(file for file, _ in found.values())
            raise Ungradable(
                f"There are {len(found)} different notebooks ({names}). Leave the one that counts "
                "in the student's submitted folder, and run grade without a download."
            )
        for file, repaired in found.values():
            chosen.notebooks[name], chosen.files[name] = repaired.notebook, file
            where = f"{name}: " if len(released.own) > 1 else ""
            chosen.notes += [where + note for note in repaired.notes]
            if file != f"{name}.ipynb":
                chosen.notes.append(f"The file {file} was recognised as {name}.ipynb.")

    if not chosen.notebooks or (damaged and len(chosen.notebooks) < len(released.own)):
        handed_in = ", ".join(sorted(files)[:5]) or "an empty folder"
        cause = "; ".join(list(faults.values())[:5]) or f"There is no notebook, only {handed_in}"
        raise Ungradable(f"{cause}. Ask for it again.")
    chosen.notes += [f"{fault}." for fault in damaged[:5]]
    return chosen


def _sources(notebook: NotebookNode) -> tuple[str, ...]:
    return tuple(cell.source for cell in notebook.cells if cell.source.strip())
