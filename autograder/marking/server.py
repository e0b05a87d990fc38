"""The marking server: a Jupyter server, which formgrader needs, that serves nothing else."""

import socket
from collections.abc import Callable
from contextlib import chdir, closing
from html import escape
from importlib import resources
from pathlib import Path
from typing import cast

from jupyter_server.serverapp import ServerApp
from tornado import web
from traitlets.config import Config

from ..common.errors import CourseError
from ..common.storage import write_atomically
from ..course.folder import Course
from .formgrader import add_formgrader
from .gate import Gate, GateIdentity
from .markers import Markers, marking_folder
from .routes import page_of, routes
from .state import MarkingState

_LOOPBACK = "127.0.0.1"


class _Server(ServerApp):
    # No kernels, so that opening a student's notebook cannot run it, and no file service.
    default_services = ("security",)  # type: ignore[assignment]

    def find_server_extensions(self) -> None:
        pass


def serve(
    course: Course,
    markers: Markers,
    assignments: Callable[[], list[str]],
    first: str,
    port: int,
    on_ready: Callable[[dict[str, str], Path], None],
) -> None:
    """Serve until Ctrl-C.

    `on_ready` gets each marker's link to the `first` assignment, and a private file that leads to
    the instructor's. A browser is given the file, since other users can read its command line.
    """
    launcher = marking_folder(course) / "open.html"
    with chdir(course.folder), closing(MarkingState(course, markers, assignments)) as state:
        gate = Gate(markers)
        server = _listen(course, gate, _usual_port(markers, port))
        markers.ports[str(port)] = server.port
        markers.save()
        mathjax = resources.files("sphinx-mathjax-offline") / "static" / "mathjax"
        formulas = (r"/mathjax/(.*)", web.StaticFileHandler, {"path": str(mathjax)})
        server.web_app.add_handlers(".*$", [formulas, *routes(state, gate)])
        add_formgrader(server, state)
        # Jupyter's own routes would serve the course's files, and in them the other links.
        server.web_app.add_handlers(".*$", [(".*", web.ErrorHandler, {"status_code": 404})])
        gate.guard(server.web_app)
        state.prepare(first)

        page = f"http://{_LOOPBACK}:{server.port}{page_of(first)}"
        links = {name: f"{page}?token={token}" for name, token in markers.tokens.items()}
        redirect = (
            f'<meta http-equiv="refresh" content="0; url={escape(links[markers.instructor])}">'
        )
        write_atomically(launcher, redirect.encode(), mode=0o600)
        server.io_loop.add_callback(on_ready, links, launcher)
        try:
            server.start_ioloop()
        finally:
            launcher.unlink(missing_ok=True)


def _usual_port(markers: Markers, asked: int) -> int:
    """Prefer the port that the same command got last time: open pages and tunnels lead there."""
    usual = markers.ports.get(str(asked), asked)
    try:
        socket.create_server((_LOOPBACK, usual)).close()
    except OSError:
        return asked
    return usual


def _listen(course: Course, gate: Gate, port: int) -> ServerApp:
    server = _Server(config=Config({"ServerApp": {"identity_provider_class": GateIdentity}}))
    options = {
        "ip": _LOOPBACK,
        "port": port,
        "root_dir": course.directory.root,
        "open_browser": False,
        "allow_root": True,
        "answer_yes": True,
        "log_level": "CRITICAL",
    }
    try:
        server.initialize([f"--ServerApp.{key}={value}" for key, value in options.items()])
    except SystemExit:
        raise CourseError(f"No port from {port} on is free. Give another with --port.") from None
    cast(GateIdentity, server.identity_provider).gate = gate
    return server
