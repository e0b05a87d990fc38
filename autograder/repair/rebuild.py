"""Fitting a student's cells into the frame of the released notebook.

Locked cells come from the release, and all nbgrader metadata too. Everything that the student
wrote is kept, in their order, so the value of a name at each test is the one that they saw.
"""

import ast
import math
import re
from collections.abc import Callable
from copy import deepcopy
from dataclasses import dataclass
from functools import cache
from textwrap import indent

from nbformat import NotebookNode, from_dict

from ..course.cells import nbgrader_metadata
from .reading import Cell, words

# A released cell that is none of these is the student's to change or delete.
_KINDS = ("locked", "grade", "solution", "task")


@dataclass(frozen=True)
class RepairedNotebook:
    notebook: NotebookNode
    #: What was changed, for the student and the instructor.
    notes: list[str]


def similarity(cells: list[Cell], release: NotebookNode) -> float:
    """Return the share of the release's cells that are there. It is 0 unless a graded one is."""
    texts = {cell.words for cell in cells}
    grade_ids, cell_ids = {cell.grade_id for cell in cells}, {cell.cell_id for cell in cells}
    present, has_work = 0, False
    for original in release.cells:
        meta = nbgrader_metadata(original)
        by_id = meta.get("grade_id") in grade_ids or original.get("id") in cell_ids
        by_text = _released_words(original.source) in texts and not _is_answer(original)
        present += by_id if _is_answer(original) else by_text
        has_work |= (by_id or by_text) and any(map(meta.get, ("grade", "solution", "task")))
    return max(present, 0.5) / len(release.cells) if has_work else 0


def repair(cells: list[Cell], release: NotebookNode) -> RepairedNotebook:
    placement = _Placement(cells, release.cells)
    placement.place_answers()
    placement.place_locked_cells()
    # Cells have ids from version 4.5 on, and the student's own need one.
    ordered = placement.in_order()
    for position, cell in enumerate(ordered):
        cell.setdefault("id", f"cell-{position}")
    minor = max(release.nbformat_minor, 5)
    notebook = from_dict({**release, "nbformat_minor": minor, "cells": ordered})
    return RepairedNotebook(notebook, placement.notes)


class _Placement:
    """Positions are indices into the student's cells; a cell put between two gets a fraction."""

    def __init__(self, cells: list[Cell], release: list[NotebookNode]) -> None:
        frame = [cell for cell in release if any(map(nbgrader_metadata(cell).get, _KINDS))]
        self._cells, self._frame = cells, frame
        self._found = [
            [at for at, cell in enumerate(cells) if _stands_for(cell, original)]
            for original in frame
        ]
        self._taken = {at for places in self._found for at in places}
        # The release's unlocked cells are nobody's answer, and show where one should be.
        self._unlocked_before: list[list[int]] = [[] for _ in range(len(frame) + 1)]
        index = 0
        for original in release:
            if any(map(nbgrader_metadata(original).get, _KINDS)):
                index += 1
            elif original.source.strip():
                places = [at for at, cell in enumerate(cells) if _same_text(cell, original)]
                self._unlocked_before[index] += places
                self._taken.update(places)
        self._placed: dict[int, tuple[float, NotebookNode]] = {}
        self._used: set[int] = set()
        self.notes: list[str] = []
        if not any(cell.grade_id for cell in cells):
            self.notes.append(
                "The cells' metadata was lost, so they were matched by their content."
            )

    def place_answers(self) -> None:
        previous = -1.0
        for index, original in enumerate(self._frame):
            places = self._found[index]
            previous = self._past_unlocked(index, previous)
            if _is_answer(original):
                if original.cell_type == "code":
                    if len(places) > 1:
                        name = nbgrader_metadata(original)["grade_id"]
                        self.notes.append(f"The answer cell {name} was split. All of it was run.")
                    places = places[-1:] or self._untaken_after(previous, _is_code)[:1]
                    answer = self._code_answer(original, places)
                else:
                    places = self._written_places(places, previous)
                    answer = self._written_answer(index, places)
                if not places:
                    self.notes.append(
                        f"The answer cell {nbgrader_metadata(original)['grade_id']} was missing."
                    )
                previous = places[-1] if places else math.floor(previous) + 0.5
                self._placed[index] = (previous, answer)
                self._used.update(places)
            elif places:
                previous = places[0]

    def _past_unlocked(self, index: int, position: float) -> float:
        """Return the last of the unlocked cells between there and this cell of the frame."""
        later = (at for places in self._found[index:] for at in places if at > position)
        end = min(later, default=len(self._cells))
        return max(
            (at for at in self._unlocked_before[index] if position < at < end), default=position
        )

    def _untaken_after(self, position: float, fits: Callable[[Cell], bool]) -> list[int]:
        """Return the student's own cells from there to the next cell of the frame."""
        start = math.floor(position) + 1
        end = min((at for at in self._taken if at >= start), default=len(self._cells))
        return [at for at in range(start, end) if fits(self._cells[at]) and at not in self._used]

    def _code_answer(self, original: NotebookNode, places: list[int]) -> NotebookNode:
        answer = deepcopy(original)
        # Never the stub: it would replace a function that is defined in some other cell.
        answer.source = self._cells[places[0]].source if places else ""
        return answer

    def _written_places(self, found: list[int], prompt: float) -> list[int]:
        """Return every cell that may be the answer, since nbgrader gives an untouched one 0."""
        around = (self._untaken_after(at, _is_prose) for at in (prompt, *found))
        return sorted(set(found).union(*around))

    def _written_answer(self, index: int, places: list[int]) -> NotebookNode:
        original, cells = self._frame[index], [self._cells[at] for at in places]
        texts = [
            cell.source if cell.kind != "code" else indent(cell.source, "    ") for cell in cells
        ]
        if index and self._frame[index - 1].cell_type == "markdown":
            prompt = self._frame[index - 1].source
            texts[:0] = [_added(prompt, self._cells[at].source) for at in self._found[index - 1]]
        answer = deepcopy(original)
        if written := [text for text in texts if text.strip() not in ("", original.source)]:
            answer.source = "\n\n".join(written)
            if pictures := {name: data for c in cells for name, data in c.attachments.items()}:
                answer.attachments = pictures
        return answer

    def place_locked_cells(self) -> None:
        """Leave each where it is if that is between the right two answers, or else put it back."""
        answers = {index: position for index, (position, _) in self._placed.items()}
        following = math.inf
        for index, original in reversed(list(enumerate(self._frame))):
            if index in answers:
                following = answers[index]
                continue
            after = next((answers[i] for i in reversed(answers) if i < index), -1.0)
            before = min((at for at in answers.values() if at > after), default=math.inf)
            intact = [at for at in self._found[index] if _same_text(self._cells[at], original)]
            in_place = [at for at in self._found[index] if after < at < before]
            if in_place:
                following = in_place[-1] if after >= 0 else in_place[0]
            elif after < 0:
                following = -1  # what precedes the first answer sets everything up
            elif not after <= following <= before:
                following = before
            if original.cell_type == "code" and not any(
                at in intact and self._cells[at].kind == "code" for at in in_place
            ):
                name = nbgrader_metadata(original)["grade_id"]
                self.notes.append(
                    f"The cell {name} was deleted, edited or moved, and was restored."
                )
            elif original.cell_type == "code" and len(intact) > 1:
                name = nbgrader_metadata(original)["grade_id"]
                self.notes.append(f"The cell {name} was copied, and counts once.")
            self._placed[index] = (following, deepcopy(original))
            self._used.update(intact)

    def in_order(self) -> list[NotebookNode]:
        # At equal positions the student's edit of a locked cell runs first, then the original.
        entries = [(position, index, cell) for index, (position, cell) in self._placed.items()]
        entries += [
            (at, -1, _own_cell(cell, at))
            for at, cell in enumerate(self._cells)
            if at not in self._used
        ]
        return [cell for *_, cell in sorted(entries, key=lambda entry: entry[:2])]


def _is_answer(original: NotebookNode) -> bool:
    return bool(nbgrader_metadata(original).get("solution"))


def _is_code(cell: Cell) -> bool:
    return cell.kind == "code"


def _is_prose(cell: Cell) -> bool:
    """Tell whether a cell is prose, which is often typed into a code cell, with or without a #."""
    if cell.kind != "code":
        return True
    try:
        return not ast.parse(cell.source).body
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        return not re.search(r"(?m)^\s*(%|!|def |import |from \S+ import )", cell.source)


def _added(prompt: str, edited: str) -> str:
    """Return the lines typed into a prompt. One that differs in encoding or spacing is not new."""

    def letters(line: str) -> str:
        return re.sub(r"[^A-Za-z0-9]", "", line) or line.strip()

    known = set(map(letters, prompt.splitlines())) - {""}
    return "\n".join(line for line in edited.splitlines() if letters(line) not in known).strip()


def _same_text(cell: Cell, original: NotebookNode) -> bool:
    return cell.words == _released_words(original.source)


@cache
def _released_words(source: str) -> str:
    return words(source)


def _stands_for(cell: Cell, original: NotebookNode) -> bool:
    if cell.grade_id:
        return cell.grade_id == nbgrader_metadata(original).get("grade_id")
    return cell.cell_id == original.get("id") or (
        not _is_answer(original) and _same_text(cell, original)
    )


def _own_cell(cell: Cell, at: int) -> NotebookNode:
    fields = {"cell_type": cell.kind, "id": f"own-{at}", "metadata": {}, "source": cell.source}
    if cell.kind == "code":
        fields |= {"execution_count": None, "outputs": []}  # type: ignore[dict-item]
    elif cell.attachments:
        fields["attachments"] = cell.attachments
    node: NotebookNode = from_dict(fields)
    return node
