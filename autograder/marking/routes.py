"""The page's own routes. They are not public: only the page of the same version calls them."""

import json
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from urllib.parse import quote

from sqlalchemy.exc import DatabaseError
from tornado import web

from ..common.errors import CourseError, describe_error
from . import queues, saving, views
from .claims import Visitor
from .gate import Gate
from .requests import checked
from .search import full_label, matches
from .state import MarkingState
from .views import View
from .workspace import Busy, Refused, Workspace

_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self' 'unsafe-inline'; img-src data:; "
    "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
)
_MOST_FOUND = 30
_PICTURES = {".png": "image/png", ".jpg": "image/jpeg", ".jpeg": "image/jpeg"}


@dataclass(frozen=True)
class _Place:
    #: A question's id or the flags. Empty for the first with work to do.
    queue: str
    #: The id of a submission or of a flag.
    at: str
    move: queues.Move


@dataclass(frozen=True)
class _Hold:
    item: str
    question: str


@dataclass(frozen=True)
class _Text:
    text: str


class _Calls:
    """What the page can ask about one assignment. Each method takes the request's body."""

    def __init__(self, state: MarkingState, workspace: Workspace, visitor: Visitor) -> None:
        self._state, self._workspace, self._visitor = state, workspace, visitor
        self._held = state.claims.of_others(visitor)

    def start(self, _: Any) -> View:
        course = self._state.markers.course_id
        ungraded = len(self._workspace.not_graded)
        return {"marker": self._visitor.marker, "course": course, "notGraded": ungraded}

    def open(self, body: Any) -> View:
        place = checked(_Place, body)
        progress = queues.progress(self._workspace)
        queue = place.queue or next((each for each in progress if each["left"]), progress[0])["id"]
        view = self._flag(place) if queue == queues.FLAGS else self._answer(queue, place)
        self._state.claims.hold(self._visitor, view.get("item", ""))
        return view | {"queue": queue, "progress": progress}

    def hold(self, body: Any) -> View:
        """Keep the page's claim, and tell it what other markers have done meanwhile."""
        hold = checked(_Hold, body)
        self._state.claims.hold(self._visitor, hold.item)
        question = self._workspace.questions.get(hold.question)
        rubric = question and views.rubric_view(question, self._workspace.rubric(question))
        return {"progress": queues.progress(self._workspace), "rubric": rubric}

    def work(self, body: Any) -> View:
        submission = self._workspace.submission(checked(_Text, body).text)
        self._state.claims.hold(self._visitor, "")
        view = views.work_view(self._workspace, submission)
        return view | {"progress": queues.progress(self._workspace)}

    def name(self, body: Any) -> View:
        return {"name": full_label(self._workspace.submission(checked(_Text, body).text).result)}

    def comments(self, body: Any) -> View:
        question = self._workspace.question(checked(_Text, body).text)
        said = (
            each.result.comments.get(question.key) for each in self._workspace.submissions.values()
        )
        counts = Counter(filter(None, said))
        return {"comments": [comment for comment, _ in counts.most_common()]}

    def find(self, body: Any) -> View:
        text, here = checked(_Text, body).text, self._workspace.assignment.name
        found = []
        for name in sorted(self._state.assignments(), key=lambda name: name != here):
            workspace = self._state.workspace(name)
            everyone = [(each.id, each.result) for each in workspace.submissions.values()]
            everyone += [("", result) for result in workspace.not_graded]
            found += [
                {"assignment": name, "submission": key, "name": full_label(r), "problem": r.problem}
                for key, r in sorted(
                    everyone, key=lambda each: (each[1].student != text, each[1].label)
                )
                if matches(r, text)
            ]
        return {"found": found[:_MOST_FOUND], "more": max(0, len(found) - _MOST_FOUND)}

    def mark(self, body: Any) -> View:
        request, workspace = checked(saving.MarkRequest, body), self._workspace
        with workspace.writing():
            return {"said": saving.save_mark(workspace, self._visitor.marker, request, self._held)}

    def flag(self, body: Any) -> View:
        request, workspace = checked(saving.FlagRequest, body), self._workspace
        with workspace.writing():
            return {
                "said": saving.decide_flag(workspace, self._visitor.marker, request, self._held)
            }

    def rubric(self, body: Any) -> View:
        request, workspace = checked(saving.RubricRequest, body), self._workspace
        with workspace.writing():
            return {"said": saving.save_rubric(workspace, self._visitor.marker, request)}

    def _answer(self, queue: str, place: _Place) -> View:
        question, order = self._workspace.question(queue), list(self._workspace.submissions)
        waiting = queues.waiting_answers(self._workspace, question)
        free = {each.id for each in waiting if queues.answer_item(question, each) not in self._held}
        if place.move == "here" and place.at:
            self._workspace.submission(place.at)
        if not (at := queues.moved(order, free, place.at, place.move)):
            return {"question": views.question_view(question), "openElsewhere": len(waiting)}
        view = views.answer_view(
            self._workspace, question, self._workspace.submission(at), self._held
        )
        return view | {"at": at, "place": f"Answer {order.index(at) + 1} of {len(order)}"}

    def _flag(self, place: _Place) -> View:
        order, waiting = list(self._workspace.flags), queues.waiting_flags(self._workspace)
        free = {each.id for each in waiting if queues.flag_item(each) not in self._held}
        if not (at := queues.moved(order, free, place.at, place.move)):
            return {"openElsewhere": len(waiting)}
        view = views.flag_view(self._workspace, self._workspace.flags[at], self._held)
        return view | {"at": at, "place": f"Flag {order.index(at) + 1} of {len(order)}"}


class _Handler(web.RequestHandler):
    def initialize(self, state: MarkingState, gate: Gate) -> None:
        self.state, self.marker = state, gate.marker_of(self.request) or ""

    def set_default_headers(self) -> None:
        self.set_header("Content-Security-Policy", _POLICY)
        self.set_header("Cache-Control", "no-store")

    def check_xsrf_cookie(self) -> None:
        """The gate has refused other sites."""


class _Page(_Handler):
    def get(self, name: str | None) -> None:
        names = self.state.assignments()
        if name in names:
            self.write(views.render("page.html", assignment=name, assignments=names))
        elif names:
            query = f"?{self.request.query}" if self.request.query else ""
            self.redirect(page_of(names[0]) + query)
        else:
            raise web.HTTPError(404)


class _Call(_Handler):
    def post(self, name: str, call: str) -> None:
        visitor = Visitor(self.marker, self.get_query_argument("tab", "")[:64])
        try:
            body = json.loads(self.request.body)
            calls = _Calls(self.state, self.state.workspace(name), visitor)
            method: Callable[[Any], View] = getattr(calls, call)
            self.write(method(body))
        except saving.Conflict as conflict:
            self._fail(409, str(conflict))
        except (Refused, ValueError) as refusal:
            self._fail(422, str(refusal))
        except Busy:
            self._fail(503, "A command is at work on the course.")
        except CourseError as error:
            self._fail(503, str(error))
        except (DatabaseError, OSError) as error:
            self._fail(503, f"The course's files cannot be used ({describe_error(error)}).")

    def _fail(self, status: int, message: str) -> None:
        self.set_status(status)
        self.write({"error": message})


class _Document(_Handler):
    def get(self, name: str, submission_id: str, number: str) -> None:
        try:
            workspace = self.state.workspace(name)
            path = workspace.documents(workspace.submission(submission_id))[int(number) - 1]
        except (Busy, Refused, IndexError):
            raise web.HTTPError(404) from None
        # Only a plain picture is shown. Anything else is saved, so that it cannot run as our page.
        kind = _PICTURES.get(suffix := path.suffix.lower())
        self.set_header("Content-Type", kind or "application/octet-stream")
        self.set_header(
            "Content-Security-Policy",
            "default-src 'none'; img-src 'self'; style-src 'unsafe-inline'",
        )
        if not kind:
            self.set_header("Content-Disposition", f"attachment; filename=file-{number}{suffix}")
        self.write(path.read_bytes())


class _Files(web.StaticFileHandler):
    def set_extra_headers(self, path: str) -> None:
        self.set_header("Cache-Control", "no-cache")
        if path.endswith(".js"):  # some systems' tables of types call it text
            self.set_header("Content-Type", "text/javascript; charset=utf-8")


def page_of(assignment: str) -> str:
    return f"/mark/{quote(assignment, safe='')}"


def routes(state: MarkingState, gate: Gate) -> list[Any]:
    calls = "|".join(name for name in vars(_Calls) if not name.startswith("_"))
    shared = {"state": state, "gate": gate}
    return [
        (r"/marking-page/(.*)", _Files, {"path": str(Path(__file__).with_name("page"))}),
        (r"/mark/([^/]+)/files/([^/]+)/([1-9][0-9]*)", _Document, shared),
        (rf"/mark/([^/]+)/({calls})", _Call, shared),
        (r"/(?:mark(?:/([^/]+))?/?)?", _Page, shared),
    ]
