"""The order in which answers and flags are given out, and how much of each is left."""

from collections.abc import Collection, Sequence
from typing import Any, Literal

from .questions import Question
from .workspace import QueuedFlag, Submission, Workspace

#: The queue that is no question's. A question's id has a slash.
FLAGS = "flags"
Move = Literal["here", "waiting", "next", "previous"]


def waiting_answers(workspace: Workspace, question: Question) -> list[Submission]:
    return [each for each in workspace.submissions.values() if each.mark(question).needs_marking]


def waiting_flags(workspace: Workspace) -> list[QueuedFlag]:
    accepted = workspace.book.facts.accepted
    return [
        f for f in workspace.flags.values() if f.id not in accepted and not workspace.is_settled(f)
    ]


def identical_answers(
    workspace: Workspace, question: Question, submission: Submission, held: Collection[str]
) -> list[Submission]:
    """Return the same answers that nobody has open: unmarked, or marked together with this one."""
    if question.is_task or not question.is_written:
        return []
    likenesses = workspace.likenesses
    own = likenesses(submission)[question.key]
    save_id = _save_id(submission, question)
    return [
        each
        for each in workspace.submissions.values()
        if each is not submission
        and (each.mark(question).needs_marking or (save_id and _save_id(each, question) == save_id))
        and likenesses(each)[question.key] == own
        and answer_item(question, each) not in held
    ]


def _save_id(submission: Submission, question: Question) -> str:
    given = submission.mark(question).given
    return given.save_id if given else ""


def identical_flags(
    workspace: Workspace, queued: QueuedFlag, held: Collection[str]
) -> list[QueuedFlag]:
    """Return the other waiting flags with the same words. One on a mark needs a look of its own."""
    return [
        each
        for each in waiting_flags(workspace)
        if each.flag.message == queued.flag.message
        and each.id != queued.id
        and each.flag.kind != "mark"
        and flag_item(each) not in held
    ]


def answer_item(question: Question, submission: Submission) -> str:
    """Return what a page claims when it shows this answer."""
    return f"{question.id}/{submission.id}"


def flag_item(queued: QueuedFlag) -> str:
    if queued.submission and queued.question:
        return answer_item(queued.question, queued.submission)
    return queued.id


def moved(order: Sequence[str], free: Collection[str], at: str, move: Move) -> str | None:
    """Return where the move leads, going round at the ends. `free` waits, and nobody has it."""
    position = order.index(at) if at in order else -1
    if move == "here" and position >= 0:
        return at
    onward = [*order[position + 1 :], *order[: position + 1]]
    if move in ("next", "previous") and order:
        return onward[0] if move == "next" else order[max(position, 0) - 1]
    return next((each for each in onward if each in free), None)


def progress(workspace: Workspace) -> list[dict[str, Any]]:
    queues = [
        (each.id, each.title, len(waiting_answers(workspace, each)), len(workspace.submissions))
        for each in workspace.written
    ]
    queues.append((FLAGS, "Flags", len(waiting_flags(workspace)), len(workspace.flags)))
    return [dict(zip(("id", "title", "left", "all"), each, strict=True)) for each in queues]
