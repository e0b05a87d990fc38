"""A book of one page with published assignments, and a web server for it."""

import shutil
import threading
from contextlib import contextmanager
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

from .helpers import ROOT, mvncourse


def build_book(assignment):
    """Put the Assignments page beside the course, build it, and return what the command said."""
    root = assignment.course.folder.parent
    shutil.copytree(ROOT / "chapters/static", root / "chapters/static", dirs_exist_ok=True)
    shutil.copy(ROOT / "_config.yml", root)
    (root / "_toc.yml").write_text("format: jb-book\nroot: chapters/assignments\n")
    if not (page := root / "chapters/assignments.md").exists():
        page.write_text("# Assignments\n\nHand in a notebook.\n\n(first)=\n## The first\n\nText.\n")
    result = mvncourse("book", "--course", root)
    assert (result.status, result.err) == (0, "")
    return result.out


def site_of(assignment):
    return assignment.course.folder.parent / "_build/html"


class _QuietHandler(SimpleHTTPRequestHandler):
    def log_message(self, *arguments):
        """Keep the requests out of the test's output."""


@contextmanager
def served(folder):
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(_QuietHandler, directory=folder)) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}"
        finally:
            server.shutdown()
