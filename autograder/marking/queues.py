"""The order in which answers and flags are given out, and how much of each is left."""

from collections.abc import Collection, Sequence
from typing import Any, Literal

from ..record.decisions import accepted_flags
from .questions import Question
from .workspace import QueuedFlag, Session, Submission

#: The queue that is no question's. A question's id has a slash.
FLAGS = "flags"
Move = Literal["here", "waiting", "next", "previous"]


def waiting_answers(session: Session, question: Question) -> list[Submission]:
    if question.id not in session.waiting:
        unmarked, everyone = session.book.unmarked(question.key), session.workspace.submissions
        session.waiting[question.id] = [everyone[each] for each in everyone if each in unmarked]
    return session.waiting[question.id]


def waiting_flags(session: Session) -> list[QueuedFlag]:
    workspace = session.workspace
    done = accepted_flags(session.connection, workspace.assignment).keys() | workspace.settled
    return [each for each in workspace.flags.values() if each.id not in done]


def identical_answers(
    session: Session, question: Question, submission: Submission, held: Collection[str]
) -> list[Submission]:
    """Return the same answers that nobody has open: unmarked, or marked together with this one."""
    if question.is_task or not question.is_written:
        return []
    likenesses = session.workspace.likenesses
    own = likenesses(submission)[question.key]
    twins = session.book.saved_with(session.mark(submission, question))
    marked = [each for each in session.workspace.submissions.values() if each.student in twins]
    return [
        each
        for each in {e.id: e for e in [*waiting_answers(session, question), *marked]}.values()
        if likenesses(each)[question.key] == own
        and each.id != submission.id
        and answer_item(question, each) not in held
    ]


def identical_flags(
    session: Session, queued: QueuedFlag, held: Collection[str]
) -> list[QueuedFlag]:
    """Return the other waiting flags with the same words. One on a mark needs a look of its own."""
    return [
        each
        for each in waiting_flags(session)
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


def progress(session: Session) -> list[dict[str, Any]]:
    workspace = session.workspace
    queues = [
        (each.id, each.title, len(waiting_answers(session, each)), len(workspace.submissions))
        for each in workspace.written
    ]
    queues.append((FLAGS, "Flags", len(waiting_flags(session)), len(workspace.flags)))
    return [dict(zip(("id", "title", "left", "all"), each, strict=True)) for each in queues]
