"""Putting our cells back into a student's notebook.

The student's cells stay as they are, once each and in their order. A locked cell is restored where
the student has it, and one that is missing is put where the release has it.
"""

from collections import defaultdict
from dataclasses import dataclass, field

from nbformat import NotebookNode, from_dict

from ..common.statements import statements
from ..course.cells import grade_id_of, is_answer, nbgrader_metadata, tested_question
from .matching import match_cells, own_cells_after, position_before
from .reading import Cell, sources_that_ran, words
from .written import added_lines, gather_written_answers


@dataclass
class RepairedNotebook:
    notebook: NotebookNode
    #: What was changed, for the student and the instructor.
    notes: list[str] = field(default_factory=list)
    #: What the instructor should confirm.
    guesses: list[str] = field(default_factory=list)
    #: Code that was typed into a locked cell and will not run, by that cell's id.
    dropped: dict[str, str] = field(default_factory=dict)
    #: The code of the cells that ran without an error, going by the notebook as it was saved.
    ran_at_home: set[str] = field(default_factory=set)
    #: The number of the release that it was worked on, if that is an earlier one.
    release: int = 0
    #: The graded cells that that release did not have.
    added: list[str] = field(default_factory=list)


def repair(cells: list[Cell], release: NotebookNode, *, runs_tests: bool) -> RepairedNotebook:
    """Return the notebook to grade. `runs_tests` is false where checks stand in for test cells."""
    # Cells have ids from version 4.5 on, and the student's own need one.
    notebook = NotebookNode(release, cells=[], nbformat_minor=max(release.nbformat_minor, 5))
    repaired = RepairedNotebook(notebook, ran_at_home=sources_that_ran(cells))
    if any(map(grade_id_of, release.cells)) and not any(cell.grade_id for cell in cells):
        repaired.notes.append(
            "The cells' metadata was lost, so they were matched by their content."
        )

    guessed: list[str] = []
    matched = match_cells(cells, release.cells, guessed.extend)
    if guessed:
        repaired.guesses.append(
            f"It is not sure which cells are the tests {', '.join(guessed)}: they look like "
            "others, their metadata was lost, and one was copied, edited or deleted. If they lack "
            "points, look at where they stand, and mark them by hand."
        )
    written, gathered = gather_written_answers(cells, release.cells, matched)
    missing = _places_of_missing(cells, release.cells, matched)
    index_at = {at: index for index, at in matched.items()}
    for at in range(-1, len(cells)):
        if at in index_at:
            original = release.cells[index_at[at]]
            if index_at[at] in written:
                notebook.cells.append(written[index_at[at]])
            elif _is_locked(original):
                _restore(original, cells[at], repaired, runs_tests)
            else:
                notebook.cells.append(_with_work(original, cells[at]))
        elif at >= 0 and at not in gathered:
            notebook.cells.append(_own_cell(cells[at]))
        for index in missing[at]:
            notebook.cells.append(written.get(index) or _stand_in(release.cells[index]))
            _note_missing(release.cells[index], repaired)
    for position, cell in enumerate(notebook.cells):
        cell.setdefault("id", f"repaired-{position}")
    return repaired


def _places_of_missing(
    cells: list[Cell], release: list[NotebookNode], matched: dict[int, int]
) -> dict[int, list[int]]:
    """Return, for each position, the missing released cells that go after it."""
    places = defaultdict(list)
    at = -1
    for index, original in enumerate(release):
        if index in matched:
            at = matched[index]
        elif _is_locked(original) or is_answer(original):
            # The student's own cells there may be the answer, and may need what is set up.
            if tested_question(original):
                at = max(
                    own_cells_after(position_before(index, matched), cells, matched), default=at
                )
            places[at].append(index)
    return places


def _restore(
    original: NotebookNode, cell: Cell, repaired: RepairedNotebook, runs_tests: bool
) -> None:
    """Add the locked cell, and beside it what the student typed into it that is safe to run."""
    restored = [NotebookNode(original)]
    is_intact = cell.words == words(original.source) and cell.kind == original.cell_type
    if original.cell_type == "code" and not is_intact:
        repaired.notes.append(f"The cell {grade_id_of(original)} was edited, and was restored.")
        ours = statements(original.source)
        keys, names = {each.key for each in ours}, {name for each in ours for name in each.binds}
        added = [each for each in statements(cell.source) if each.key not in keys]
        # Anything else might be an edit of one of our statements, which would then run twice.
        kept = [
            each
            for each in added
            if (each.is_definition or not runs_tests) and (each.is_import or not each.binds & names)
        ]
        if dropped := [each.source for each in added if each not in kept]:
            repaired.dropped[grade_id_of(original)] = "\n".join(dropped)
        if kept and cell.kind == "code":
            own = _own_cell(Cell("code", "\n".join(each.source for each in kept), "", "", {}))
            restored.insert(0 if tested_question(original) else 1, own)
    elif nbgrader_metadata(original).get("task") and (
        typed := added_lines(original.source, cell.source)
    ):
        restored.append(_own_cell(Cell("markdown", typed, "", "", cell.attachments)))
    repaired.notebook.cells += restored


def _with_work(original: NotebookNode, cell: Cell) -> NotebookNode:
    if not is_answer(original) and cell.kind != original.cell_type:
        return _own_cell(cell)
    node = NotebookNode(original, source=cell.source)
    if cell.attachments and node.cell_type == "markdown":
        node.attachments = cell.attachments
    return node


def _stand_in(original: NotebookNode) -> NotebookNode:
    # Never the stub of a code answer: it would replace what the student defined elsewhere.
    is_stub = is_answer(original) and original.cell_type == "code"
    return NotebookNode(original, source="" if is_stub else original.source)


def _note_missing(original: NotebookNode, repaired: RepairedNotebook) -> None:
    if is_answer(original):
        repaired.notes.append(f"The answer cell {grade_id_of(original)} was missing.")
    elif original.cell_type == "code":
        repaired.notes.append(f"The cell {grade_id_of(original)} was missing, and was restored.")


def _is_locked(original: NotebookNode) -> bool:
    metadata = nbgrader_metadata(original)
    return not is_answer(original) and any(map(metadata.get, ("locked", "grade", "task")))


def _own_cell(cell: Cell) -> NotebookNode:
    node: NotebookNode = from_dict({"cell_type": cell.kind, "metadata": {}, "source": cell.source})
    if cell.kind == "code":
        node.update(execution_count=None, outputs=[])
    elif cell.attachments:
        node.attachments = cell.attachments
    return node
