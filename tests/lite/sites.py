"""A book of one page with published assignments, and a web server for it."""

import shutil
import threading
from contextlib import contextmanager
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from types import SimpleNamespace

from ..helpers import ROOT, mvncourse

PAGE = "# Assignments\n\nHand in a notebook.\n\n(first)=\n## The first\n\nSee [this](#first).\n"


def build_book(assignment):
    """Put an Assignments page beside the course, build it, and return what the command said."""
    root = assignment.course.folder.parent
    shutil.copytree(ROOT / "chapters/static", root / "chapters/static", dirs_exist_ok=True)
    if not (root / "_toc.yml").exists():
        shutil.copy(ROOT / "_config.yml", root)
        (root / "_toc.yml").write_text("format: jb-book\nroot: chapters/assignments\n")
        (root / "chapters/assignments.md").write_text(PAGE)
    result = mvncourse("book", "--course", root)
    assert (result.status, result.err) == (0, "")
    return result.out


def site_of(assignment):
    return assignment.course.folder.parent / "_build/html"


@contextmanager
def served(folder):
    """Serve the folder. As a browser's proxy, refuse each request and list it in `refused`."""
    refused = []

    class Handler(SimpleHTTPRequestHandler):
        def __init__(self, *arguments):
            super().__init__(*arguments, directory=folder)

        def parse_request(self):
            if not super().parse_request():
                return False
            if not (is_ours := self.path.startswith("/")):
                refused.append(self.path)
                self.send_error(403)
            return is_ours

        def log_message(self, *arguments):
            """Keep the requests out of the test's output."""

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield SimpleNamespace(address=f"http://127.0.0.1:{server.server_port}", refused=refused)
        finally:
            server.shutdown()
