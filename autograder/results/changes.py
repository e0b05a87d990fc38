"""How the scores differ from those that were last exported, and why."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field

from .facts import AssignmentFacts, cell_name
from .values import StudentResult


@dataclass(frozen=True, slots=True)
class Grade:
    """One person's score in one assignment, with what it was made from."""

    label: str
    #: It is None for work that has no score.
    score: float | None
    points: float = 0
    work: str = ""
    penalty: float = 0
    #: The automatic score of each cell, and the score that counted.
    cells: dict[str, list[float | None]] = field(default_factory=dict)

    @property
    def text(self) -> str:
        return "no score" if self.score is None else f"{self.score:g} of {self.points:g}"


@dataclass(frozen=True)
class Change:
    #: The person's key.
    person: int
    label: str
    before: str
    now: str
    reason: str

    def __str__(self) -> str:
        return f"{self.label}: {self.before} became {self.now}. {self.reason}"


def results_by_person(results: Iterable[StudentResult]) -> dict[int, StudentResult]:
    """Return each result under the key of each person who gets its grade."""
    return {person.key: result for result in results for person in result.owners.people}


def grade_of(result: StudentResult, label: str) -> Grade:
    if result.problem:
        return Grade(label, None, work=result.work)
    cells = {cell_name(key): [mark.automatic, mark.score] for key, mark in result.marks.items()}
    return Grade(label, result.score, result.points, result.work, result.penalty, cells)


def changes_since(
    exported: Mapping[int, Grade], results: list[StudentResult], facts: AssignmentFacts
) -> list[Change]:
    """Return each score that is not as it was exported. Before the first export there is none."""
    if not exported:
        return []
    changes, now = [], results_by_person(results)
    in_doubt = {person.key for result in results for person in result.owners.in_doubt}
    for key, grade in exported.items():
        if key not in now and grade.score is not None:
            is_in_doubt = key in in_doubt or any(grade.work == each.work for each in results)
            reason = "The work may be someone else's, or they are no longer among its owners."
            reason = reason if is_in_doubt else "Their work no longer counts."
            changes.append(Change(key, grade.label, grade.text, "no score", reason))
    for key, result in now.items():
        before = exported.get(key) or Grade("", None)
        score = (None, 0) if result.problem else (result.score, result.points)
        if score != (before.score, before.points):
            label = next(each.label for each in result.owners.people if each.key == key)
            reason = " ".join(_reasons(before, result, facts)) or "It was graded again."
            changes.append(Change(key, label, before.text, grade_of(result, label).text, reason))
    return sorted(changes, key=lambda change: change.label)


def _reasons(before: Grade, result: StudentResult, facts: AssignmentFacts) -> Iterator[str]:
    if result.problem:
        yield result.problem
        return
    if before.score is None:
        yield "It has been graded since." if before.work else "It was not in the last export."
        return
    if before.work not in ("", result.work):
        yield "Another attempt counts."
    if before.points != result.points:
        yield "The points have changed."
    for key, mark in result.marks.items():
        automatic, score = before.cells.get(cell_name(key), (mark.automatic, mark.score))
        if (score or 0) != (mark.score or 0):
            is_automatic = automatic == score and mark.automatic == mark.score
            cause = "its test" if is_automatic and not mark.written else "a mark by hand"
            question = facts.questions[key].label
            yield f"{question} went from {score or 0:g} to {mark.score or 0:g}, by {cause}."
    if before.cells and before.penalty != result.penalty:
        yield f"The late penalty went from {before.penalty:g} to {result.penalty:g}."
