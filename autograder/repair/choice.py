"""Which of a student's files is which notebook. A guess is flagged, or not made."""

from collections import defaultdict
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache
from itertools import pairwise
from pathlib import PurePosixPath

from nbformat import NotebookNode

from ..common.errors import CourseError, Ungradable
from ..common.file_names import looks_like_notebook
from ..course.assignment import Assignment, assignment_names
from ..course.cells import grade_id_of, is_answer, is_graded
from ..course.packed_checks import without_packed_checks
from ..course.releases import notebooks_of, read_releases
from .matching import claims_on
from .reading import Cell, read_cells, words
from .rebuild import RepairedNotebook, repair
from .updating import bring_up_to_date


class AnotherNotebook(Ungradable):
    """The file is whole, so it cannot be a damaged copy of one that is missing."""

    def __init__(self, message: str, assignment: str = "") -> None:
        super().__init__(message)
        #: The one that it belongs to, if that is of this course.
        self.assignment = assignment


@dataclass(frozen=True)
class ReleasedNotebooks:
    """The assignment's released notebooks by name, and those of the course's other assignments."""

    own: Mapping[str, NotebookNode]
    others: Callable[[], list[tuple[str, NotebookNode]]] = list
    runs_tests: bool = True
    #: The notebooks of each earlier release, by its number.
    earlier: Mapping[int, Mapping[str, NotebookNode]] = field(default_factory=dict)

    @classmethod
    def of(cls, assignment: Assignment) -> "ReleasedNotebooks":
        @cache
        def others() -> list[tuple[str, NotebookNode]]:
            found = []
            for name in set(assignment_names(assignment.course)) - {assignment.name}:
                with suppress(CourseError, OSError):  # it may be a draft
                    other = Assignment(assignment.course, name)
                    for notebook in other.notebooks:
                        is_released = other.notebook_path("release", ".", notebook).exists()
                        read = other.read("release" if is_released else "source", ".", notebook)
                        found.append((name, read))
            return found

        own = {name: assignment.read("release", ".", name) for name in assignment.notebooks}
        earlier = {
            each.number: notebooks_of(assignment, each) for each in read_releases(assignment)[:-1]
        }
        for notebook in (each for version in (own, *earlier.values()) for each in version.values()):
            for cell in notebook.cells:
                cell.source = without_packed_checks(cell.source)
        return cls(own, others, not assignment.has_checks, earlier)

    def versions_of(self, name: str) -> list[tuple[int, NotebookNode]]:
        """Return the notebook as it is now, under the number 0, and as it was, latest first."""
        earlier = [(n, each[name]) for n, each in self.earlier.items() if name in each]
        return [(0, self.own[name]), *reversed(earlier)]

    @property
    def with_points(self) -> list[str]:
        return [name for name, notebook in self.own.items() if any(map(is_graded, notebook.cells))]


@dataclass
class ChosenNotebooks:
    """The repaired copy and the file of each notebook that was handed in, by its name."""

    repaired: dict[str, RepairedNotebook] = field(default_factory=dict)
    files: dict[str, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    #: What the instructor should confirm.
    guesses: list[str] = field(default_factory=list)


def recognise(
    file: str, content: bytes, released: ReleasedNotebooks
) -> tuple[str, RepairedNotebook]:
    """Return the name of the notebook that this is, by its content, and its repaired copy."""
    cells, notes = read_cells(content)
    stem = PurePosixPath(file).stem
    worked_on = {name: _worked_on(cells, released.versions_of(name)) for name in released.own}
    fits = {name: _fit(cells, notebook) for name, (_, notebook) in worked_on.items()}
    name = max(fits, key=fits.__getitem__)
    # Notebooks of one assignment may be much alike, and then the file's name decides.
    if stem in fits and not _fits_better(fits[name], fits[stem]):
        name = stem
    number, release = worked_on[name]
    if fits[name] < 0.9 * _best_fit(release):
        rivals = [(_fit(cells, notebook), other) for other, notebook in released.others()]
        fit, rival = max(rivals, default=(0, ""))
        if _fits_better(fit, fits[name]):
            raise AnotherNotebook(
                f"is another notebook: it belongs to the assignment {rival}", rival
            )
    if not fits[name] and (name != stem or name in released.with_points):
        raise AnotherNotebook("is another notebook: it has none of this assignment's cells")
    repaired = repair(cells, release, runs_tests=released.runs_tests)
    if number:
        repaired = bring_up_to_date(repaired, release, released.own[name], released.runs_tests)
        repaired.release = number
    repaired.notes[:0] = notes
    return name, repaired


def choose(files: Mapping[str, bytes], released: ReleasedNotebooks) -> ChosenNotebooks:
    versions: dict[str, dict[str, RepairedNotebook]] = defaultdict(dict)
    faults: dict[str, Ungradable] = {}
    for file in sorted(filter(looks_like_notebook, files), key=lambda file: (len(file), file)):
        try:
            name, repaired = recognise(file, files[file], released)
            versions[name][file] = repaired
        except Ungradable as fault:
            faults[file] = fault
    unusable = {file: fault for file, fault in faults.items() if ".ipynb" in file.lower()}
    damaged = [file for file, fault in unusable.items() if not isinstance(fault, AnotherNotebook)]

    chosen, versions_found = ChosenNotebooks(), bool(versions)
    for name, release in released.own.items():
        found = _distinct(versions[name], f"{name}.ipynb")
        # An untouched copy of the release must not hide, or stand in for, the real work beside it.
        if len(found) > 1 or (damaged and len(released.own) == 1):
            found = {f: r for f, r in found.items() if _sources(r.notebook) != _sources(release)}
        if found:
            _take(name, found, chosen, f"{name}: " if len(released.own) > 1 else "")

    absent = [name for name in released.with_points if name not in chosen.repaired]
    is_misnamed = any(f"{name}.ipynb" in faults for name in absent)
    if not chosen.repaired or (absent and (damaged or is_misnamed)):
        handed_in = ", ".join(sorted(files)[:5]) or "an empty folder"
        causes = "; ".join(f"{file} {fault}" for file, fault in list(faults.items())[:5])
        message = f"{causes or f'There is no notebook, only {handed_in}'}. Ask for it again."
        others = [each.assignment for each in faults.values() if isinstance(each, AnotherNotebook)]
        if others and not versions_found and not damaged:
            raise AnotherNotebook(message, max(others))
        raise Ungradable(message)
    chosen.notes += [f"{file} {faults[file]}." for file in damaged[:5]]
    chosen.guesses += [f"{name}.ipynb was not handed in, and scores 0." for name in absent]
    chosen.guesses += _work_elsewhere(chosen, released, unusable)
    return chosen


def _work_elsewhere(
    chosen: ChosenNotebooks, released: ReleasedNotebooks, faults: Mapping[str, Ungradable]
) -> list[str]:
    """Return a guess for each untouched notebook that came with one that the course does not know.

    Beside real work, such a notebook is a lecture or a draft, and is not worth a word.
    """
    unknown = [
        file
        for file, fault in faults.items()
        if isinstance(fault, AnotherNotebook) and not fault.assignment
    ]
    return [
        f"{chosen.files[name]} is untouched. Look for the work in {', '.join(unknown[:5])}, and "
        "mark it by hand if it is there."
        for name in released.with_points
        if unknown
        and name in chosen.repaired
        and _sources(chosen.repaired[name].notebook) == _sources(released.own[name])
    ]


def _take(
    name: str, found: dict[str, RepairedNotebook], chosen: ChosenNotebooks, prefix: str
) -> None:
    file, *others = found
    if others and file != f"{name}.ipynb":
        raise Ungradable(
            f"There are {len(found)} different notebooks ({', '.join(found)}). Leave the one that "
            "counts in the student's submitted folder, and run grade without a download."
        )
    if others:
        chosen.guesses.append(
            f"{file} was graded, and not {', '.join(others[:5])}, which differs from it. If that "
            "is the wrong one, take it out of the student's submitted folder, and run grade "
            "without a download."
        )
    chosen.repaired[name], chosen.files[name] = found[file], file
    chosen.notes += [prefix + note for note in found[file].notes]
    chosen.guesses += [prefix + guess for guess in found[file].guesses]
    if file != f"{name}.ipynb":
        chosen.notes.append(f"The file {file} was recognised as {name}.ipynb.")


def _distinct(versions: dict[str, RepairedNotebook], expected: str) -> dict[str, RepairedNotebook]:
    """Return one file for each different content, with the expected name first."""
    by_content: dict[tuple[str, ...], str] = {}
    for file in sorted(versions, key=lambda file: file != expected):
        by_content.setdefault(_sources(versions[file].notebook), file)
    return {file: versions[file] for file in by_content.values()}


def _worked_on(
    cells: list[Cell], versions: list[tuple[int, NotebookNode]]
) -> tuple[int, NotebookNode]:
    """Return the release of which the most is there, and then the least is missing."""
    if len(versions) == 1:
        return versions[0]
    texts = {cell.words for cell in cells}

    def likeness(version: tuple[int, NotebookNode]) -> tuple[int, int, int]:
        notebook = version[1]
        fit = _fit(cells, notebook)
        stubs = sum(words(cell.source) in texts for cell in notebook.cells if is_answer(cell))
        return fit, fit - _best_fit(notebook), stubs

    return max(versions, key=likeness)


def _fit(cells: list[Cell], release: NotebookNode) -> int:
    """Count the release's texts and ids that are there.

    Other notebooks may share a header, so it is 0 without a test, an answer or most of the prompts.
    """
    texts = {cell.words for cell in cells} - {""}
    prompts = [
        words(cell.source) in texts
        for cell, following in pairwise(release.cells)
        if cell.cell_type == "markdown" and not is_answer(cell) and is_answer(following)
    ]
    has_prompts = sum(prompts) > max(1, len(prompts) / 2)
    fit, has_work = 0, has_prompts or not any(map(is_graded, release.cells))
    for original, claims in zip(release.cells, claims_on(release.cells, cells), strict=True):
        by_text = words(original.source) in texts and not is_answer(original)
        by_id = bool(claims and grade_id_of(original))
        fit += by_text + by_id
        has_work |= (by_text or by_id) and (is_graded(original) or is_answer(original))
    return fit if has_work else 0


def _best_fit(release: NotebookNode) -> int:
    return sum(bool(grade_id_of(cell)) + (not is_answer(cell)) for cell in release.cells)


def _fits_better(fit: int, other: int) -> bool:
    return fit > 1.2 * other + 1 or (fit > 0 and not other)


def _sources(notebook: NotebookNode) -> tuple[str, ...]:
    return tuple(cell.source for cell in notebook.cells if cell.source.strip())
