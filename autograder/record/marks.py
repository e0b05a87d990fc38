"""Reading and writing marks by hand, each with its entry in the log."""

from collections.abc import Callable, Collection
from dataclasses import dataclass
from typing import Any

from sqlalchemy import select, update

from ..common.hashing import fingerprint
from ..course.assignment import Assignment
from ..course.rubrics import Rubric
from .mark_log import (
    ENTRIES,
    append,
    append_rubric,
    entry_behind,
    read_entries,
    read_rubrics,
)
from .results import CellKey
from .shelf import answer_digest, answer_reader
from .tables import ASSIGNMENTS, COMMENTS, GRADES, NOTEBOOKS, SUBMISSIONS, NotebookEntry

_SUBMITTED = SUBMISSIONS.join(NOTEBOOKS)


@dataclass(frozen=True)
class ManualMark:
    #: None leaves the automatic score, or leaves a written answer unmarked.
    score: float | None
    #: The ids of rubric items.
    applied: tuple[int, ...] = ()
    #: Whether the score was typed, and does not follow the rubric.
    has_own_points: bool = False
    extra_credit: float | None = None
    comment: str = ""
    #: Why a score was overridden.
    reason: str = ""


@dataclass(frozen=True)
class StoredMark:
    """What the gradebook has on one student's graded cell."""

    student: str
    key: CellKey
    points: float
    auto_score: float | None
    manual: ManualMark
    #: Whether the answer or its points have changed since it was marked.
    is_stale: bool
    #: The log's entries, oldest first, and the one among them that gave this mark.
    history: list[Any]
    entry: Any
    grade_id: str
    comment_id: str | None

    @property
    def score(self) -> float | None:
        return self.auto_score if self.manual.score is None else self.manual.score

    @property
    def needs_marking(self) -> bool:
        return self.score is None or self.is_stale

    @property
    def version(self) -> str:
        """A hash that changes with any change of the mark, other than by its rubric."""
        mark = self.manual
        typed = mark.score if mark.has_own_points else None
        last = self.history[-1].id if self.history else 0
        return fingerprint(repr([last, typed, mark.extra_credit, mark.comment, self.is_stale]))[:16]


class MarkBook:
    """An assignment's marks, on a connection whose transaction is the caller's."""

    def __init__(
        self, assignment: Assignment, notebooks: dict[str, NotebookEntry], connection: Any
    ) -> None:
        self._assignment, self._notebooks, self._db = assignment, notebooks, connection

    def read(self, student: str, key: CellKey) -> StoredMark | None:
        parent = self._submitted_notebook(student, key[0])
        grade = self._row(GRADES, self._cell_id(key), parent)
        if grade is None:
            return None
        said = self._row(COMMENTS, self._comment_cell_id(key), parent)
        where = {"assignment": self._assignment.name, "student": student, "cell": key[1]}
        history = read_entries(self._db, **where)[student, key]
        points = self._points(key)
        entry = entry_behind(history, grade.manual_score, points, self._answer(student, key))
        manual = ManualMark(
            grade.manual_score,
            tuple(entry.applied) if entry else (),
            entry.has_own_points if entry else grade.manual_score is not None,
            grade.extra_credit,
            (said and said.manual_comment) or "",
            entry.reason if entry else "",
        )
        is_stale = grade.needs_manual_grade and grade.manual_score is not None
        found = (history, entry, grade.id, said.id if said else None)
        return StoredMark(student, key, points, grade.auto_score, manual, is_stale, *found)

    def write(
        self,
        over: StoredMark,
        mark: ManualMark,
        marker: str,
        save_id: str = "",
        *,
        keeps_doubt: bool = False,
    ) -> None:
        """Save the mark. With `keeps_doubt`, one whose answer has changed still needs a look."""
        is_stale = keeps_doubt and over.is_stale
        values = {
            "manual_score": mark.score,
            "extra_credit": mark.extra_credit,
            "needs_manual_grade": is_stale or (mark.score is None and over.auto_score is None),
        }
        self._db.execute(update(GRADES).filter_by(id=over.grade_id).values(**values))
        if over.comment_id:
            comment = update(COMMENTS).filter_by(id=over.comment_id)
            self._db.execute(comment.values(manual_comment=mark.comment or None))
        append(
            self._db,
            ENTRIES,
            self._assignment.name,
            marker,
            save_id=save_id or None,
            student=over.student,
            notebook=over.key[0],
            cell=over.key[1],
            answer=answer_digest(self._answer(over.student, over.key)()),
            points=over.points,
            share=_share(mark.score, over.points),
            **vars(mark),
        )

    def saved_with(self, stored: StoredMark) -> set[str]:
        """Return the students who got this mark in the same save, and have had no other since."""
        if not stored.entry or not stored.entry.save_id:
            return set()
        query = select(ENTRIES.c.student).filter_by(save_id=stored.entry.save_id)
        others = (
            self.read(s, stored.key) for s in self._db.scalars(query).all() if s != stored.student
        )
        return {
            m.student for m in others if m and m.entry and m.entry.save_id == stored.entry.save_id
        }

    def has_taken(self, save_id: str) -> bool:
        return bool(self._db.scalar(select(ENTRIES.c.id).filter_by(save_id=save_id).limit(1)))

    def unmarked(self, key: CellKey) -> set[str]:
        """Return the submissions whose answer has no score, or has changed since it was marked."""
        has_none = GRADES.c.manual_score.is_(None) & GRADES.c.auto_score.is_(None)
        is_stale = GRADES.c.manual_score.is_not(None) & GRADES.c.needs_manual_grade
        query = select(NOTEBOOKS.c.assignment_id).select_from(NOTEBOOKS.join(GRADES))
        query = query.where(GRADES.c.cell_id == self._cell_id(key), has_none | is_stale)
        return set(self._db.scalars(query).all())

    def comments(self, key: CellKey) -> list[str]:
        query = select(COMMENTS.c.manual_comment).filter_by(cell_id=self._comment_cell_id(key))
        return list(filter(None, self._db.scalars(query)))

    def rubric(self, key: CellKey) -> Rubric | None:
        stored = read_rubrics(self._db, self._assignment.name).get(key)
        return stored and stored.out_of(self._points(key))

    def uses_of(self, key: CellKey, items: Collection[int]) -> int:
        entries = (entry for _, entry in self._standing_entries(key))
        return sum(not set(entry.applied).isdisjoint(items) for entry in entries)

    def write_rubric(self, key: CellKey, rubric: Rubric, marker: str) -> int:
        """Store the rubric, have the marks follow it, and return how many scores changed."""
        append_rubric(self._db, self._assignment.name, marker, key, rubric)
        changed = 0
        for grade, entry in self._standing_entries(key):
            score = rubric.score(entry.applied)
            if not entry.has_own_points and grade.manual_score not in (None, score):
                share = _share(score, rubric.points)
                self._db.execute(update(GRADES).filter_by(id=grade.id).values(manual_score=score))
                self._db.execute(update(ENTRIES).filter_by(id=entry.id).values(share=share))
                changed += 1
        return changed

    def _standing_entries(self, key: CellKey) -> list[tuple[Any, Any]]:
        """Return each grade that has an entry behind it, with that entry."""
        entries = read_entries(self._db, assignment=self._assignment.name, cell=key[1])
        query = select(GRADES, SUBMISSIONS.c.student_id).select_from(_SUBMITTED.join(GRADES))
        found = []
        for grade in self._db.execute(query.where(GRADES.c.cell_id == self._cell_id(key))).all():
            history, answer = entries[grade.student_id, key], self._answer(grade.student_id, key)
            if entry := entry_behind(history, grade.manual_score, self._points(key), answer):
                found.append((grade, entry))
        return found

    def _submitted_notebook(self, student: str, notebook: str) -> str | None:
        query = select(NOTEBOOKS.c.id).select_from(ASSIGNMENTS.join(_SUBMITTED))
        found: str | None = self._db.scalar(
            query.where(
                ASSIGNMENTS.c.name == self._assignment.name,
                SUBMISSIONS.c.student_id == student,
                NOTEBOOKS.c.notebook_id == self._notebooks[notebook].id,
            )
        )
        return found

    def _row(self, table: Any, cell_id: str, parent: str | None) -> Any:
        return self._db.execute(
            select(table).filter_by(cell_id=cell_id, notebook_id=parent)
        ).first()

    def _answer(self, student: str, key: CellKey) -> Callable[[], str]:
        return answer_reader(self._assignment, student, key)

    def _cell_id(self, key: CellKey) -> str:
        cells = self._notebooks[key[0]].graded
        return next((cell_id for cell_id, cell in cells.items() if cell.name == key[1]), "")

    def _comment_cell_id(self, key: CellKey) -> str:
        names = self._notebooks[key[0]].commented
        return next((cell_id for cell_id, name in names.items() if name == key[1]), "")

    def _points(self, key: CellKey) -> float:
        return self._notebooks[key[0]].graded[self._cell_id(key)].points


def _share(score: float | None, points: float) -> float | None:
    return score / points if score and points else score
