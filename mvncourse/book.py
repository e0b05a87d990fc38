"""`mvncourse book`: Jupyter Book, with every warning but a deprecation an error."""

import importlib
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

from autograder.common.errors import CourseError

from . import typesetting
from .book_extension import pdf_link
from .book_extension.in_browser import REPORT
from .book_extension.installing import read_book_url
from .book_extension.printing import SOURCE
from .book_extension.solutions import PAGE, SWITCH
from .terminal import console, say, say_list, short

# Sphinx would else spend a quarter of its time in the garbage collector.
_SCRIPT = """
from autograder.common.startup import import_jsonschema_quickly
from mvncourse.startup import collect_garbage_seldom
collect_garbage_seldom()
import_jsonschema_quickly()
from jupyter_book.cli.main import main
main()
"""
# Through this interpreter, because the environment's scripts need not be on the PATH.
_JUPYTER_BOOK = [sys.executable, "-P", "-c", _SCRIPT]
_STRICT = ["--all", "--warningiserror", "--nitpick", "--keep-going"]
# The chapters need this environment's kernel, not a "python3" of the user's.
_ENVIRONMENT = {"JUPYTER_PREFER_ENV_PATH": "1", "NO_COLOR": "1", "PYTHONUTF8": "1"}


def book(folder: Path | None, *, solutions: bool, pdf: bool) -> None:
    root = _find_book(folder)
    front_page = build_book(root, solutions=solutions, pdf=pdf)
    say(f"Built the book{', with solutions' if solutions else ''}. Open {short(front_page)}")
    if pdf:
        note = " It has no solutions to the exercises." if solutions else ""
        say(f"The site links to the PDF, {short(front_page.with_name(pdf_link.NAME))}.{note}")
    if (report := root / "_build" / REPORT).exists():
        say_list("Assignments in the browser:", report.read_text("utf-8").splitlines())


def _find_book(given: Path | None) -> Path:
    """Find the book, which needs no exercises folder, so that its repository can be public."""
    places = [given.resolve()] if given else [Path.cwd(), *Path.cwd().parents]
    if places[0].name == "exercises":
        places.append(places[0].parent)
    for place in places:
        if (place / "_toc.yml").is_file():
            return place
    raise CourseError(
        f"There is no course with a book in {given or Path.cwd()} (no _toc.yml). "
        "Point to one with --course DIR, or make one with `mvncourse init DIR`."
    )


def build_book(root: Path, *, solutions: bool = False, pdf: bool = False) -> Path:
    """Return the front page."""
    if solutions and not (root / f"{PAGE}.md").is_file():
        raise CourseError(f"{root / PAGE}.md is missing. Restore it, or leave out --solutions.")
    read_book_url(root)  # for a clear error, which Sphinx would bury
    # On first use Matplotlib may warn that it is building its font cache. Not in a chapter, then.
    importlib.import_module("matplotlib.font_manager")
    if pdf:
        typesetting.check_tools()
        # First, since a build without solutions deletes the output of one with them.
        typesetting.typeset(write_latex(root))
    _run_jupyter_book(root, "html", {SWITCH: solutions, pdf_link.SWITCH: pdf})
    return root / "_build" / "html" / "index.html"


def write_latex(root: Path) -> Path:
    """Return the LaTeX source of the whole book. This needs no TeX."""
    folder = root / "_build" / "latex"
    if folder.exists():
        shutil.rmtree(folder)  # what a failed run of TeX left behind would fail the next one
    _run_jupyter_book(root, "latex", {SWITCH: False})
    return folder / SOURCE


def _run_jupyter_book(root: Path, builder: str, switches: dict[str, bool]) -> None:
    log = root / "_build" / "build.log"
    log.parent.mkdir(exist_ok=True)
    with console.status("Running the chapters"), log.open("wb") as output:
        build = subprocess.run(
            [*_JUPYTER_BOOK, "build", str(root), "--builder", builder, *_STRICT],
            stdin=subprocess.DEVNULL,
            stdout=output,
            stderr=subprocess.STDOUT,
            env=os.environ | _ENVIRONMENT | {name: str(int(on)) for name, on in switches.items()},
            check=False,
        )
    if build.returncode:
        text = re.sub(r"\x1b\[[\d;]*m", "", log.read_text("utf-8", errors="replace"))
        first = re.search(r".*(WARNING: |ERROR: |CRITICAL: |Error: ).*", text)
        cause = f" ({first[0].strip()[:300]})" if first else ""
        raise CourseError(f"The book did not build{cause}. The whole log is in {short(log)}.")
