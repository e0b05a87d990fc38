"""`mvncourse book`: Jupyter Book, with every warning an error."""

import importlib
import os
import re
import subprocess
import sys
from pathlib import Path

from autograder.course import Course
from autograder.errors import CourseError

from .terminal import console, say, short

# Through this interpreter, because the environment's scripts need not be on the PATH.
_JUPYTER_BOOK = [sys.executable, "-P", "-c", "from jupyter_book.cli.main import main; main()"]
_STRICT = ["--all", "--warningiserror", "--nitpick", "--keep-going"]


def book(course: Course) -> None:
    say(f"Built the book. Open {short(build_book(course))}")


def build_book(course: Course) -> Path:
    """Return the front page."""
    root = course.folder.parent
    if not (root / "_toc.yml").is_file():
        raise CourseError(f"There is no book in {root} (no _toc.yml). `mvncourse init` makes one.")
    # On first use Matplotlib may warn that it is building its font cache. Not in a chapter, then.
    importlib.import_module("matplotlib.font_manager")
    log = root / "_build" / "build.log"
    log.parent.mkdir(exist_ok=True)
    with console.status("Running the chapters"), log.open("wb") as output:
        build = subprocess.run(
            [*_JUPYTER_BOOK, "build", str(root), *_STRICT],
            stdin=subprocess.DEVNULL,
            stdout=output,
            stderr=subprocess.STDOUT,
            # The chapters need this environment's kernel, not a "python3" of the user's.
            env=os.environ | {"JUPYTER_PREFER_ENV_PATH": "1", "NO_COLOR": "1", "PYTHONUTF8": "1"},
            check=False,
        )
    if build.returncode:
        text = log.read_text("utf-8", errors="replace")
        first = re.search(r".*(WARNING: |ERROR: |CRITICAL: |Error: ).*", text)
        cause = f" ({first[0].strip()[:300]})" if first else ""
        raise CourseError(f"The book did not build{cause}. The whole log is in {short(log)}.")
    return root / "_build" / "html" / "index.html"
