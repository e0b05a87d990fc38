"""What the page is sent. All that students wrote is made into harmless HTML here."""

from dataclasses import asdict, replace
from typing import Any

from jinja2 import ChoiceLoader, Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from ..course.rubrics import Rubric, rubric_fault
from ..feedback.prose import macro_definitions, prose_html
from ..feedback.questions import DisplayedCell
from ..feedback.templates import number
from ..results.marks import Mark
from .questions import Question
from .queues import answer_item, flag_item, identical_answers, identical_flags
from .saving import answer_version
from .workspace import QueuedFlag, Submission, Work, Workspace, mark_version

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
    workspace: Workspace, question: Question, submission: Submission, held: dict[str, str]
) -> View:
    work, rubric = workspace.work(submission), workspace.rubric(question)
    stored, own = submission.mark(question), work[question.key]
    tests = [
        (workspace.questions["/".join(key)], work[key], submission.result.marks[key])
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
            + (_files(workspace, submission) if question.is_written else ""),
            "typed": "\n\n".join(cell.source[:50_000] for cell in own.cells),
            "automatic": _part("automatic", tests),
            "macros": _macros(question, work),
        },
        "mark": mark_view(stored, workspace.book.facts.questions[question.key].takes_comments),
        "identical": len(identical_answers(workspace, question, submission, held)),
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


def mark_view(stored: Mark, takes_comments: bool) -> View:
    mark = stored.manual
    return {
        "version": mark_version(stored),
        "score": mark.score,
        "automatic": stored.automatic,
        "extraCredit": mark.extra_credit,
        "applied": None
        if mark.score is None or (mark.has_own_points and not mark.applied)
        else mark.applied,
        "points": mark.score if mark.has_own_points else None,
        "comment": mark.comment if takes_comments else None,
        "reason": mark.reason,
        "isStale": bool(stored.doubt),
        "marker": stored.given.marker if stored.given else None,
        "history": [
            {
                "marker": each.marker,
                "time": each.time,
                "points": each.points,
                "score": each.mark.score,
                "reason": each.mark.reason,
            }
            for each in stored.history
        ],
    }


def flag_view(workspace: Workspace, queued: QueuedFlag, held: dict[str, str]) -> View:
    """Return the flag, with the answer or else the whole work that it is on."""
    view: View = {"item": flag_item(queued), "heldBy": held.get(flag_item(queued))}
    if queued.submission and queued.question:
        view = answer_view(workspace, queued.question, queued.submission, held)
    elif queued.submission:
        view |= work_view(workspace, queued.submission)
    flag = asdict(replace(queued.flag, student="")) | {
        "id": queued.id,
        "acceptedBy": workspace.book.facts.accepted.get(queued.id),
        "isSettled": workspace.is_settled(queued),
    }
    return view | {"flag": flag, "identical": len(identical_flags(workspace, queued, held))}


def work_view(workspace: Workspace, submission: Submission) -> View:
    work, questions = workspace.work(submission), workspace.questions.values()
    rows = [(each, work[each.key], submission.mark(each)) for each in questions]
    macros = list(dict.fromkeys(latex for each in questions for latex in _macros(each, work)))
    html = _files(workspace, submission) + _part("work", rows, submission.result)
    return {"submission": submission.id, "work": {"html": html, "macros": macros}}


def _files(workspace: Workspace, submission: Submission) -> str:
    """Return links to the student's files. Their names may be the student's, so are not shown."""
    kinds = [path.suffix.lower() for path in workspace.documents(submission)]
    return _part("files", workspace.assignment.name, submission.id, kinds) if kinds else ""


def _macros(question: Question, work: Work) -> list[str]:
    texts = (cell.source for each in work.values() for cell in each.cells if not cell.is_code)
    return [*question.macros, *(latex for text in texts for latex in macro_definitions(text))]
