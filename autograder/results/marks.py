"""Which mark by hand stands for a cell, and whether it can be trusted there."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from ..course.rubrics import Rubric, RubricItem
from .facts import (
    AssignmentFacts,
    CellKey,
    GivenMark,
    Grading,
    ManualMark,
    cell_name,
)
from .submissions import Submission

#: Shares of the points that differ by less are the same.
_TOLERANCE = 1e-5
_NO_MARK = ManualMark()
_UNTIL = "The old mark counts until you mark it again."


@dataclass(frozen=True)
class Mark:
    """Where one cell stands: its automatic score, and what a person has said about it."""

    automatic: float | None
    points: float
    written: bool
    #: On today's points and rubric.
    manual: ManualMark = _NO_MARK
    #: Why that mark needs another look, if it does.
    doubt: str = ""
    #: The mark as it was given, and all that were given to this cell of any attempt.
    given: GivenMark | None = None
    history: Sequence[GivenMark] = ()
    #: The question's rubric, if the mark was given with it.
    rubric: tuple[RubricItem, ...] = ()

    @cached_property
    def score(self) -> float | None:
        """The points that count, with extra credit. It is None until a written answer is marked."""
        score = self.automatic if self.manual.score is None else self.manual.score
        return None if score is None else min(score, self.points) + (self.manual.extra_credit or 0)

    @property
    def needs_marking(self) -> bool:
        return self.score is None or bool(self.doubt)

    @property
    def applied_items(self) -> list[RubricItem]:
        return [item for item in self.rubric if item.id in self.manual.applied]


def share_of(score: float | None, points: float) -> float | None:
    return score / points if score is not None and points else None


def standing_mark(
    key: CellKey,
    history: Sequence[GivenMark],
    submission: Submission,
    grading: Grading,
    facts: AssignmentFacts,
) -> Mark:
    """Return the mark on a cell of the work that counts. `history` has those on all attempts.

    The latest mark that was given to this work, or to the same answer in other work, stands. If
    there is none, the latest mark on other work stands in, with a doubt.
    """
    question, name = facts.questions[key], cell_name(key)
    points, automatic = question.points or 0, grading.scores.get(name)
    # A score out of nothing tells no share of the points, though its extra credit holds.
    usable = [
        each if each.points or not points else replace(each, mark=replace(each.mark, score=None))
        for each in reversed(history)
        if each.points or not points or each.mark.extra_credit
    ]
    basis = grading.bases.get(name)
    fitting = (
        each
        for each in usable
        if facts.attempts[each.attempt].work == submission.attempt.work
        or (basis and each.basis == basis)
    )
    doubt = ""
    if not (given := next(fitting, None)):
        loaded = facts.loaded_work(submission.attempts)
        given = next((each for each in usable if facts.attempts[each.attempt].work in loaded), None)
        doubt = f"The answer has changed since it was marked by hand. {_UNTIL}"
    if not given:
        return Mark(automatic, points, question.is_written, history=history)

    rubric = facts.rubrics.get(key)
    manual = _on_todays_points(given, points, rubric)
    if manual.score is None and manual.extra_credit is None:
        doubt = ""  # a comment alone changes no grade
    elif not doubt:
        doubt = _doubt_about(given, None if question.is_written else share_of(automatic, points))
    is_by_rubric = manual.score is not None and (manual.applied or not manual.has_own_points)
    items = rubric.items if rubric and is_by_rubric else ()
    return Mark(automatic, points, question.is_written, manual, doubt, given, history, items)


def _on_todays_points(given: GivenMark, points: float, rubric: Rubric | None) -> ManualMark:
    """Have a mark follow its rubric, or keep its share of the points. Extra credit stays."""
    mark = given.mark
    if mark.score is None:
        return mark
    if rubric and not mark.has_own_points:
        return replace(mark, score=rubric.score(mark.applied))
    if given.points == points:
        return mark
    return replace(mark, score=round(mark.score * points / given.points, 9))


def _doubt_about(given: GivenMark, automatic: float | None) -> str:
    if given.is_doubtful:
        return f"The answer, its test or its points may have changed since it was marked. {_UNTIL}"
    before = given.automatic
    if given.mark.score is None or automatic is None:
        return ""
    if before is None:
        return f"It is not known what the test gave when it was overridden. {_UNTIL}"
    if abs(before - automatic) < _TOLERANCE:
        return ""
    return (
        f"The test gave {before:.0%} of the points when it was overridden, and now gives "
        f"{automatic:.0%}. The override counts until you mark it again, or take the mark away."
    )
