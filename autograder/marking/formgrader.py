"""nbgrader's formgrader at its own addresses, with its saves checked and logged as ours are."""

import json
from dataclasses import replace
from pathlib import Path
from typing import Any

from jupyter_server.serverapp import ServerApp
from nbgrader.api import MissingEntry
from nbgrader.server_extensions.formgrader import apihandlers
from nbgrader.server_extensions.formgrader.formgrader import FormgradeExtension
from tornado import web

from ..common.points import parse_points
from ..course.folder import Course
from ..results.facts import ManualMark
from ..results.marks import Mark
from .state import MarkingState
from .workspace import Busy, Refused

# These would run a student's code unconfined, or write other feedback over ours.
_REFUSED = r"/formgrader/api/(?:submission|assignment)/.*/(?:autograde|generate_feedback)"
# It would serve any file of the course from here, and a student's page would run as ours.
_OTHER_FILE = (
    r"/formgrader/submissions/(?!components/)[^/]+/"
    r"(?!(?:(?:next|prev)(?:_incorrect)?/?|.*\.(?i:png|jpe?g|gif))$).+"
)


class _Refusal(web.RequestHandler):
    def initialize(self, program: str) -> None:
        self._program = program

    def post(self) -> None:
        self.write({"success": False, "log": f"Use `{self._program} grade` for this."})


class _Formgrader(FormgradeExtension):  # type: ignore[misc]
    course: Course

    def load_config(self) -> Any:
        return self.course.config

    def load_config_file(self, **_: Any) -> None:
        self.update_config(self.course.config)

    def build_extra_config(self) -> Any:
        config = super().build_extra_config()
        config.HTMLExporter.extra_template_basedirs.append(
            str(Path(__file__).with_name("templates"))
        )
        return config


class _Saving(apihandlers.BaseApiHandler):  # type: ignore[misc]
    """The part that saving a score and saving a comment share."""

    #: The field of nbgrader's row that the handler sets.
    field: str

    def initialize(self, state: MarkingState) -> None:
        self._state = state

    def find(self, row_id: str) -> Any:
        raise NotImplementedError

    def changed(self, stored: Mark, body: dict[str, Any]) -> ManualMark:
        raise NotImplementedError

    @web.authenticated
    def put(self, row_id: str) -> None:
        try:
            self._save(self.find(row_id), self.get_json_body())
        except MissingEntry:
            raise web.HTTPError(404) from None
        except (Busy, Refused) as error:
            self.set_status(503 if isinstance(error, Busy) else 400)
            self.write({"error": str(error) or "A command is at work on the course. Try again."})
            return
        self.gradebook.db.expire_all()
        self.write(json.dumps(self.find(row_id).to_dict()))

    def _save(self, row: Any, body: Any) -> None:
        if not isinstance(body, dict):
            raise Refused("The request is not a table.")
        workspace, marker = self._state.workspace(row.assignment.name), self.current_user.username
        with workspace.writing():
            submission, key = (
                workspace.submission(row.notebook.assignment_id),
                (row.notebook.name, row.name),
            )
            # An answer whose points lie with its tests can only be given a comment.
            stored = submission.result.marks.get(key) or Mark(None, 0, written=False)
            # Our script sends what the field held when the page was last told.
            now = getattr(row, self.field)
            is_own = key not in submission.result.marks or (
                stored.given and stored.given.marker == marker
            )
            if body.get("before", now) != now and not is_own:
                raise Refused(f"Someone else has made this {now!r}. Load the page again.")
            mark = self.changed(stored, body)
            # A comment or extra credit says nothing about a score that is in doubt.
            is_aside = mark.score == stored.manual.score and mark != stored.manual
            is_doubtful = bool(stored.doubt) and (is_aside or self.field == "manual_comment")
            workspace.give_mark(submission, key, mark, marker, is_doubtful=is_doubtful)


class _Grade(_Saving, apihandlers.GradeHandler):  # type: ignore[misc]
    field = "manual_score"

    def find(self, row_id: str) -> Any:
        return self.gradebook.find_grade_by_id(row_id)

    def changed(self, stored: Mark, body: dict[str, Any]) -> ManualMark:
        score = _points(body.get("manual_score"), stored.points)
        if score is not None and score > stored.points:
            raise Refused(f"{score:g} is above the {stored.points:g} points. Use extra credit.")
        mark = replace(stored.manual, extra_credit=_points(body.get("extra_credit"), None))
        if score == mark.score:
            return mark
        return replace(mark, score=score, applied=(), has_own_points=score is not None, reason="")


class _Comment(_Saving, apihandlers.CommentHandler):  # type: ignore[misc]
    field = "manual_comment"

    def find(self, row_id: str) -> Any:
        return self.gradebook.find_comment_by_id(row_id)

    def changed(self, stored: Mark, body: dict[str, Any]) -> ManualMark:
        return replace(stored.manual, comment=_comment(body))


def _comment(body: dict[str, Any]) -> str:
    return str(body.get("manual_comment") or "")


def _points(given: Any, out_of: float | None) -> float | None:
    if given is None or given == "":
        return None
    points = given if type(given) in (int, float) else parse_points(str(given), out_of)
    if points is None or not 0 <= points < 1e9:
        raise Refused(f"{given!r} is not a number of points. Type it as 0.5, 0,5 or 1/2.")
    return float(points)


def add_formgrader(server: ServerApp, state: MarkingState) -> None:
    course, application = state.course, server.web_app
    course.config.CourseDirectory.db_url = course.db_url
    formgrader = _Formgrader(parent=server)
    formgrader.course, formgrader.root_dir, formgrader.log = course, server.root_dir, server.log
    formgrader.initialize([])
    formgrader.init_tornado_settings(application)
    gradebook = application.settings["nbgrader_gradebook"] = course.gradebook()

    class ForgetRows(web.OutputTransform):
        """Formgrader keeps one session, which would show it marks as they were before ours."""

        def __init__(self, request: Any) -> None:
            gradebook.db.remove()

    application.add_transform(ForgetRows)
    ours = [
        (_OTHER_FILE, web.ErrorHandler, {"status_code": 404}),
        (_REFUSED, _Refusal, {"program": course.program.name}),
        (r"/formgrader/api/grade/([^/]+)", _Grade, {"state": state}),
        (r"/formgrader/api/comment/([^/]+)", _Comment, {"state": state}),
    ]
    application.add_handlers(".*$", ours)
    formgrader.init_handlers(application)
