"""Marking: nbgrader's formgrader, in a Jupyter server that serves nothing else of note."""

import secrets
from collections.abc import Callable
from contextlib import chdir
from importlib import resources
from pathlib import Path
from typing import Any

from jupyter_server.serverapp import ServerApp
from nbgrader.server_extensions.formgrader.formgrader import FormgradeExtension
from tornado import web
from traitlets.config import Config

from ..common.errors import CourseError
from ..course.folder import Course

_LOOPBACK = "127.0.0.1"
# These would run a student's code unconfined, or write other feedback over ours.
_REFUSED = r"/formgrader/api/(?:submission|assignment)/.*/(?:autograde|generate_feedback)"


class _Refusal(web.RequestHandler):
    def initialize(self, program: str) -> None:
        self._program = program

    def post(self) -> None:
        self.write({"success": False, "log": f"Use `{self._program} grade` for this."})


class _Server(ServerApp):
    # No kernels, so that opening a student's notebook cannot run it, and no file service.
    default_services = ("auth", "security")  # type: ignore[assignment]

    def find_server_extensions(self) -> None:
        pass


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


def serve(course: Course, page: str, port: int, on_ready: Callable[[str], None]) -> None:
    """Serve until Ctrl-C. `on_ready` gets the address of `page`, with the token."""
    directory, token = course.directory, secrets.token_hex(24)
    course.config.CourseDirectory.db_url = course.db_url
    # Formgrader's handlers would make the login cookie valid for the first page alone.
    identity = {"token": token, "cookie_options": {"path": "/", "samesite": "Lax"}}
    server = _Server(config=Config({"IdentityProvider": identity}))
    options = {
        "ip": _LOOPBACK,
        "port": port,
        "root_dir": directory.root,
        "default_url": page,
        "open_browser": False,
        "allow_root": True,
        "answer_yes": True,
        "log_level": "CRITICAL",
    }
    with chdir(course.folder):
        try:
            server.initialize([f"--ServerApp.{key}={value}" for key, value in options.items()])
        except SystemExit:
            raise CourseError(
                f"No port from {port} on is free. Give another with --port."
            ) from None
        formgrader = _Formgrader(parent=server)
        formgrader.course, formgrader.root_dir, formgrader.log = course, server.root_dir, server.log
        formgrader.initialize([])
        formgrader.init_tornado_settings(server.web_app)
        mathjax = resources.files("sphinx-mathjax-offline") / "static" / "mathjax"
        formulas = (r"/mathjax/(.*)", web.StaticFileHandler, {"path": str(mathjax)})
        refusal = (_REFUSED, _Refusal, {"program": course.program.name})
        server.web_app.add_handlers(".*$", [refusal, formulas])
        formgrader.init_handlers(server.web_app)
        server.io_loop.add_callback(
            on_ready, f"http://{_LOOPBACK}:{server.port}{page}?token={token}"
        )
        server.start_ioloop()
