"""The changes that a page asks for: a mark, a decision on a flag, and a rubric."""

from dataclasses import dataclass, replace

from ..common.hashing import fingerprint
from ..course.rubrics import Rubric, RubricItem, rubric_fault
from ..results.facts import ManualMark
from .questions import Question
from .queues import identical_answers, identical_flags
from .workspace import Refused, Submission, Work, Workspace, likeness, mark_version


class Conflict(Exception):
    """The mark, the answer or the rubric is no longer what the page showed."""


@dataclass(frozen=True)
class MarkRequest:
    id: str
    question: str
    submission: str
    #: The versions of the answer and of the mark that the page showed.
    answer: str
    over: str
    #: None, with no points either, takes the mark away.
    applied: list[int] | None
    points: float | None
    comment: str
    reason: str
    together: bool


@dataclass(frozen=True)
class FlagRequest:
    flag: str
    is_accepted: bool
    together: bool
    #: The version of the mark that the page showed, if the flag is on one.
    over: str


@dataclass(frozen=True)
class ItemRequest:
    #: None for a new item.
    id: int | None
    text: str
    points: float


@dataclass(frozen=True)
class RubricRequest:
    question: str
    revision: int
    items: list[ItemRequest]


def answer_version(question: Question, work: Work, rubric: Rubric) -> str:
    """Return a hash of what a mark is given to: the answer, its points, and the items' meaning."""
    cells = [replace(cell, outputs=[]) for cell in work[question.key].cells]
    return fingerprint(ascii([likeness(cells), question.points, rubric.origin]))[:16]


def save_mark(workspace: Workspace, marker: str, request: MarkRequest, held: dict[str, str]) -> str:
    """Save the mark, and return a sentence that says so."""
    given = workspace.book.facts.marks.values()
    if request.id and any(each.save_id == request.id for marks in given for each in marks):
        return "Saved."
    question, submission = (
        workspace.question(request.question),
        workspace.submission(request.submission),
    )
    stored, rubric = submission.mark(question), workspace.rubric(question)
    if request.answer != answer_version(question, workspace.work(submission), rubric):
        raise Conflict("The answer, its points or its rubric changed while you had it open.")
    if request.over != mark_version(stored):
        who = stored.given.marker if stored.given else "Another program"
        raise Conflict(f"{who} changed this mark while you had it open.")

    mark = _checked_mark(request, question, rubric)
    if question.is_written and not rubric.revision:
        workspace.book.add_rubric(question.key, rubric, marker)
    others = identical_answers(workspace, question, submission, held) if request.together else []
    for each in [submission, *others]:
        own = replace(mark, extra_credit=each.mark(question).manual.extra_credit)
        workspace.give_mark(each, question.key, own, marker, save_id=request.id)
    saved = (
        "Took the mark away" if mark.score is None else f"Saved {mark.score:g} of {stored.points:g}"
    )
    return f"{saved}, for {len(others) + 1} answers." if others else f"{saved}."


def decide_flag(
    workspace: Workspace, marker: str, request: FlagRequest, held: dict[str, str]
) -> str:
    if not (queued := workspace.flags.get(request.flag)):
        return "That flag is gone."
    if queued.submission and queued.question and queued.flag.kind == "mark" and request.is_accepted:
        return _confirm_mark(workspace, marker, request, queued.question, queued.submission)
    others = identical_flags(workspace, queued, held) if request.together else []
    for each in [queued, *others]:
        workspace.book.decide(each.id, marker, is_accepted=request.is_accepted)
    if not request.is_accepted:
        return "Raised the flag again."
    return f"Accepted {len(others) + 1} flags." if others else "Accepted the flag."


def save_rubric(workspace: Workspace, marker: str, request: RubricRequest) -> str:
    question = workspace.question(request.question)
    rubric = workspace.rubric(question)
    items = _checked_items(request, rubric)
    # The first mark stores the source's rubric, which changes nothing in it.
    is_unedited = not request.revision and rubric.items == question.rubric.items
    if request.revision != rubric.revision and not is_unedited:
        raise Conflict("Someone else changed the rubric while you were editing it.")
    removed = {item.id for item in rubric.items} - {item.id for item in items}
    everyone = list(workspace.submissions.values())
    before = [each.mark(question) for each in everyone]
    if uses := sum(not removed.isdisjoint(mark.manual.applied) for mark in before):
        raise Refused(f"An item that you emptied is in use ({uses}). Give it 0 points instead.")
    workspace.book.add_rubric(question.key, replace(rubric, items=items), marker)
    workspace.rescore(everyone)
    changed = sum(
        old.score != each.mark(question).score for old, each in zip(before, everyone, strict=True)
    )
    fault = rubric_fault(replace(rubric, items=items))
    return f"Saved the rubric. Scores that followed it: {changed}. {fault}".strip()


def _confirm_mark(
    workspace: Workspace,
    marker: str,
    request: FlagRequest,
    question: Question,
    submission: Submission,
) -> str:
    """Give the mark anew, so that the next change of the answer raises the flag again."""
    stored = submission.mark(question)
    if request.over != mark_version(stored):
        return "That mark has been changed since."
    mark = stored.manual
    if mark.score is not None:
        mark = replace(mark, score=min(mark.score, stored.points))
    workspace.give_mark(submission, question.key, mark, marker)
    return "Kept the mark."


def _checked_mark(request: MarkRequest, question: Question, rubric: Rubric) -> ManualMark:
    applied = tuple(sorted(set(request.applied or ())))
    items = [item for item in rubric.items if item.id in applied]
    if len(items) < len(applied):
        raise Refused("A rubric item that you chose has been removed.")
    if sum(item.is_level for item in items) > 1:
        raise Refused("Choose one of full, half and no marks.")
    score = request.points
    if score is not None and not 0 <= score <= question.points:
        raise Refused(f"The points must be from 0 to {question.points:g}.")
    if score is None and request.applied is not None:
        score = rubric.score(applied)
    is_override = not question.is_written and score is not None
    if is_override and (request.points is None or not request.reason.strip()):
        raise Refused("To override an automatic score, give the points and a reason.")
    comment, reason = request.comment.strip(), "" if score is None else request.reason.strip()
    return ManualMark(score, applied, request.points is not None, None, comment, reason)


def _checked_items(request: RubricRequest, rubric: Rubric) -> tuple[RubricItem, ...]:
    known = {item.id: item for item in rubric.items}
    # Revisions only grow, so a new item never gets the id of one that was removed.
    next_id = max(100 * rubric.revision, *known) + 1
    items = []
    for item in request.items:
        if not (text := " ".join(item.text.split())):
            raise Refused("Each item needs some words.")
        if not abs(item.points) <= rubric.points:
            raise Refused(f"An item cannot be worth more than the question's {rubric.points:g}.")
        if item.id in known:
            items.append(replace(known.pop(item.id), text=text, points=item.points))
        else:
            items.append(RubricItem(next_id + len(items), text, item.points))
    if not items:
        raise Refused("A rubric needs an item.")
    return tuple(items)
