"""What the page is sent. All that students wrote is made into harmless HTML here."""

from dataclasses import asdict, replace
from typing import Any

from jinja2 import ChoiceLoader, Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from ..course.rubrics import Rubric, rubric_fault
from ..feedback.prose import macro_definitions, prose_html
from ..feedback.questions import DisplayedCell
from ..feedback.templates import number
from ..record.decisions import accepted_flags
from ..record.marks import StoredMark
from .questions import Question
from .queues import answer_item, flag_item, identical_answers, identical_flags
from .saving import answer_version
from .workspace import QueuedFlag, Session, Submission, Work

View = dict[str, Any]


def _for_mathjax(latex: str, is_display: bool) -> str:
    return Markup('<span class="tex{}">{}</span>').format(" display" if is_display else "", latex)


def _prose(cell: DisplayedCell, is_trusted: bool) -> Markup:
    return prose_html(cell.source, _for_mathjax, cell.pictures, is_trusted=is_trusted)


_TEMPLATES = Environment(
    loader=ChoiceLoader([PackageLoader(__package__), PackageLoader("autograder.feedback", ".")]),
    autoescape=True,
    undefined=StrictUndefined,
    auto_reload=False,
)
_TEMPLATES.filters.update(
    prose=_prose, number=number, typeset_output=lambda text: prose_html(text, _for_mathjax)
)


def render(template: str, **context: Any) -> str:
    return _TEMPLATES.get_template(template).render(context)


def _part(name: str, *arguments: Any) -> str:
    return str(getattr(_TEMPLATES.get_template("parts.html").module, name)(*arguments)).strip()


def answer_view(
    session: Session, question: Question, submission: Submission, held: dict[str, str]
) -> View:
    workspace = session.workspace
    work, rubric = workspace.work(submission), session.rubric(question)
    stored, own = session.mark(submission, question), work[question.key]
    tests = [
        (workspace.questions["/".join(key)], work[key], session.book.read(submission.student, key))
        for key in question.tests
    ]
    item = answer_item(question, submission)
    return {
        "item": item,
        "heldBy": held.get(item),
        "submission": submission.id,
        "question": question_view(question),
        "rubric": rubric_view(question, rubric),
        "answer": {
            "version": answer_version(question, work, rubric),
            "html": _part("answer", question, own)
            + (_files(session, submission) if question.is_written else ""),
            "typed": "\n\n".join(cell.source[:50_000] for cell in own.cells),
            "automatic": _part("automatic", tests),
            "macros": _macros(question, work),
        },
        "mark": mark_view(stored),
        "identical": len(identical_answers(session, question, submission, held)),
    }


def question_view(question: Question) -> View:
    return {
        "id": question.id,
        "title": question.title,
        "points": question.points,
        "isWritten": question.is_written,
        "prompt": _part("cells", question.prompt, True),
        "model": _part("cells", question.model_answer, True),
        "macros": question.macros,
    }


def rubric_view(question: Question, rubric: Rubric) -> View:
    notes = [*question.remarks, rubric_fault(rubric)]
    if rubric.origin != question.rubric.origin:
        notes = [
            "The source notebook's rubric has changed since marking began. "
            f"Edit this one to follow it. The source says:\n\n{question.rubric.origin or 'nothing'}"
        ]
    items = rubric.items if question.is_written else ()
    return {
        "revision": rubric.revision,
        "startsFull": rubric.starts_full,
        "items": [asdict(item) | {"html": prose_html(item.text, _for_mathjax)} for item in items],
        "notes": prose_html("\n\n".join(filter(None, notes)), _for_mathjax),
    }


def mark_view(stored: StoredMark) -> View:
    mark = stored.manual
    return {
        "version": stored.version,
        "score": mark.score,
        "automatic": stored.auto_score,
        "extraCredit": mark.extra_credit,
        "applied": None
        if mark.score is None or (mark.has_own_points and not mark.applied)
        else mark.applied,
        "points": mark.score if mark.has_own_points else None,
        "comment": mark.comment if stored.comment_id else None,
        "reason": mark.reason,
        "isStale": stored.is_stale,
        "marker": stored.entry.marker if stored.entry else None,
        "history": [
            {key: getattr(entry, key) for key in ("marker", "time", "score", "points", "reason")}
            for entry in stored.history
        ],
    }


def flag_view(session: Session, queued: QueuedFlag, held: dict[str, str]) -> View:
    """Return the flag, with the answer or else the whole work that it is on."""
    view: View = {"item": flag_item(queued), "heldBy": held.get(flag_item(queued))}
    if queued.submission and queued.question:
        view = answer_view(session, queued.question, queued.submission, held)
    elif queued.submission:
        view |= work_view(session, queued.submission)
    accepted = accepted_flags(session.connection, session.workspace.assignment).get(queued.id)
    flag = asdict(replace(queued.flag, student="")) | {
        "id": queued.id,
        "acceptedBy": accepted and accepted.marker,
        "isSettled": queued.id in session.workspace.settled,
    }
    return view | {"flag": flag, "identical": len(identical_flags(session, queued, held))}


def work_view(session: Session, submission: Submission) -> View:
    work, questions = session.workspace.work(submission), session.workspace.questions.values()
    rows = [(each, work[each.key], session.mark(submission, each)) for each in questions]
    earned = sum(
        min(mark.score or 0, mark.points) + (mark.manual.extra_credit or 0)
        for _, _, mark in rows
        if mark.score is not None
    )
    macros = list(dict.fromkeys(latex for each in questions for latex in _macros(each, work)))
    html = _files(session, submission) + _part("work", rows, submission.result, earned)
    return {"submission": submission.id, "work": {"html": html, "macros": macros}}


def _files(session: Session, submission: Submission) -> str:
    """Return links to the student's files. Their names may be the student's, so are not shown."""
    kinds = [path.suffix.lower() for path in session.workspace.documents(submission)]
    return _part("files", session.workspace.assignment.name, submission.id, kinds) if kinds else ""


def _macros(question: Question, work: Work) -> list[str]:
    texts = (cell.source for each in work.values() for cell in each.cells if not cell.is_code)
    return [*question.macros, *(latex for text in texts for latex in macro_definitions(text))]
