"""Manual marks that do not apply just now, kept until their answer or their question is back."""

import hashlib
from collections.abc import Callable
from dataclasses import asdict, dataclass

from nbformat import NotebookNode

from ..common.storage import read_json, write_json
from ..course.assignment import Assignment
from ..course.cells import is_graded, nbgrader_metadata
from .autograded import read_autograded
from .inert import as_written
from .pictures import pictures_digest
from .results import CellKey


@dataclass(frozen=True)
class ShelvedMark:
    score: float | None
    #: What the question was worth when the mark was given.
    points: float
    extra_credit: float | None
    comment: str | None
    #: Whether it was given under another of the student's ids.
    is_carried: bool = False

    def score_out_of(self, points: float) -> float | None:
        return rescaled(self.score, self.points, points)


def rescaled(score: float | None, before: float, now: float) -> float | None:
    """Return the same share of the new points. A mark out of nothing tells no share."""
    if score is None or before == now:
        return score
    return round(score * now / before, 9) if before else None


class Shelf:
    """One student's marks, by notebook, cell and the answer that each was given to."""

    def __init__(self, assignment: Assignment, student: str) -> None:
        self._course = assignment.course
        self._path = assignment.history / "marks" / f"{student}.json"
        self._marks = read_json(self._path)

    def put(self, notebook: str, cell: str, answer: str, mark: ShelvedMark) -> None:
        if (mark.score, mark.extra_credit, mark.comment or None) != (None, None, None):
            self._course.start_history()
            self._marks[_key(notebook, cell, answer)] = asdict(mark)
            write_json(self._path, self._marks)

    def get(self, notebook: str, cell: str, answer: str) -> ShelvedMark | None:
        stored = self._marks and self._marks.get(_key(notebook, cell, answer))
        return ShelvedMark(**stored) if stored else None


def answers_in(notebook: NotebookNode | None) -> dict[str, str]:
    """Return, for each graded cell, the answer in it or last before it."""
    answers, latest = {}, ""
    for cell in notebook.cells if notebook else []:
        meta = nbgrader_metadata(cell)
        if meta.get("solution"):
            latest = as_written(cell) + pictures_digest(cell)
        if is_graded(cell):
            answers[meta["grade_id"]] = latest if meta.get("grade") else ""
    return answers


def answer_reader(assignment: Assignment, student: str, key: CellKey) -> Callable[[], str]:
    """Return a function that gives the answer, for callers that seldom need to read it."""
    return lambda: answers_in(read_autograded(assignment, student, key[0])).get(key[1], "")


def answer_digest(answer: str) -> str:
    return hashlib.sha256(answer.encode(errors="replace")).hexdigest()[:16]


def _key(notebook: str, cell: str, answer: str) -> str:
    return f"{notebook}/{cell}/{answer_digest(answer)}"
