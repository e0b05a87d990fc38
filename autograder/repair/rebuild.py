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
from textwrap import indent

from nbformat import NotebookNode, from_dict

from ..assignment import role
from ..errors import Ungradable
from .reading import Cell, read_cells

# A released cell that is none of these is the student's to change or delete.
_KINDS = ("locked", "grade", "solution", "task")


@dataclass(frozen=True)
class Repaired:
    notebook: NotebookNode
    #: What was changed, for the student and the instructor.
    notes: list[str]


def repair(content: bytes, release: NotebookNode) -> Repaired:
    cells, notes = read_cells(content)
    layout = _Layout(cells, [cell for cell in release.cells if any(map(role(cell).get, _KINDS))])
    if not layout.is_this_assignment():
        raise Ungradable("is another notebook: it has none of this assignment's cells")
    layout.place_answers()
    layout.place_locked_cells()
    notebook = from_dict({**release, "cells": layout.in_order()})
    return Repaired(notebook, notes + layout.notes)


class _Layout:
    """Positions are indices into the student's cells; a cell put between two gets a fraction."""

    def __init__(self, cells: list[Cell], frame: list[NotebookNode]) -> None:
        self._cells, self._frame = cells, frame
        self._found = [
            [at for at, cell in enumerate(cells) if _stands_for(cell, original)]
            for original in frame
        ]
        self._taken = {at for places in self._found for at in places}
        self._placed: dict[int, tuple[float, NotebookNode]] = {}
        self._used: set[int] = set()
        self.notes: list[str] = []

    def is_this_assignment(self) -> bool:
        return any(
            places and (role(original).get("grade") or _is_answer(original))
            for original, places in zip(self._frame, self._found, strict=True)
        )

    def place_answers(self) -> None:
        previous = -1.0
        for index, original in enumerate(self._frame):
            places = self._found[index]
            if _is_answer(original):
                if original.cell_type == "code":
                    places = places[-1:] or self._untaken_after(previous, _is_code)[:1]
                    answer = self._code_answer(original, places)
                else:
                    places = self._written_places(places, previous)
                    answer = self._written_answer(index, places)
                if not places:
                    self.notes.append(f"The answer cell {role(original)['grade_id']} was missing.")
                previous = places[-1] if places else math.floor(previous) + 0.5
                self._placed[index] = (previous, answer)
                self._used.update(places)
            elif places:
                previous = places[0]

    def _untaken_after(self, position: float, fits: Callable[[Cell], bool]) -> list[int]:
        """The student's own cells from there to the next cell of the frame."""
        start = math.floor(position) + 1
        end = min((at for at in self._taken if at >= start), default=len(self._cells))
        return [at for at in range(start, end) if fits(self._cells[at]) and at not in self._used]

    def _code_answer(self, original: NotebookNode, places: list[int]) -> NotebookNode:
        answer = deepcopy(original)
        # Never the stub: it would replace a function that is defined in some other cell.
        answer.source = self._cells[places[0]].source if places else ""
        return answer

    def _written_places(self, found: list[int], prompt: float) -> list[int]:
        """nbgrader gives an untouched cell 0 unseen, so all that may be the answer goes into it."""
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
        """Each stays where it is if that is between the right two answers, else goes back."""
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
                name = role(original).get("grade_id", original.id)
                self.notes.append(
                    f"The cell {name} was deleted, edited or moved, and was restored."
                )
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
    return bool(role(original).get("solution"))


def _is_code(cell: Cell) -> bool:
    return cell.kind == "code"


def _is_prose(cell: Cell) -> bool:
    """A new cell is a code cell, so prose is often typed into one, with or without a #."""
    if cell.kind != "code":
        return True
    try:
        return not ast.parse(cell.source).body
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        return not re.search(r"(?m)^\s*(%|!|def |import |from \S+ import )", cell.source)


def _added(prompt: str, edited: str) -> str:
    """The lines typed into a prompt. One that differs only in encoding or spacing is not new."""

    def letters(line: str) -> str:
        return re.sub(r"[^A-Za-z0-9]", "", line) or line.strip()

    known = set(map(letters, prompt.splitlines())) - {""}
    return "\n".join(line for line in edited.splitlines() if letters(line) not in known).strip()


def _same_text(cell: Cell, original: NotebookNode) -> bool:
    return bool(cell.source.split() == original.source.split())


def _stands_for(cell: Cell, original: NotebookNode) -> bool:
    if cell.grade_id:
        return cell.grade_id == role(original).get("grade_id")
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
