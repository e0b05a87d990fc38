"""Running TeX on the book's LaTeX source, and refusing a PDF with something missing from it."""

import os
import re
import shutil
import subprocess
from pathlib import Path

from autograder.common.errors import CourseError

from .terminal import console, short

DEBIAN_PACKAGES = (
    "texlive-xetex texlive-latex-extra texlive-fonts-recommended latexmk xindy "
    "fonts-freefont-otf lmodern"
)
_PROGRAMS = ("xelatex", "latexmk", "xindy", "kpsewhich")
#: A small installation of TeX has the programs, but not these.
_FILES = (
    "adjustbox.sty",
    "needspace.sty",
    "tcolorbox.sty",
    "titlesec.sty",
    "unicode-math.sty",
    "latinmodern-math.otf",
    "FreeSerif.otf",
)
#: An error, or what TeX only warns of although the page is then wrong.
_FAULT = re.compile(
    r"(?m)^(?:! .*(?:(?:\n.*){0,12}?\nl\.\d+ .*)?|Missing character: .*"
    r"|LaTeX Warning: (?:Hyper r|R)eference .* undefined)"
)


def check_tools() -> None:
    missing = [program for program in _PROGRAMS if not shutil.which(program)]
    if not missing:
        found = subprocess.run(["kpsewhich", *_FILES], capture_output=True, check=False).stdout
        missing = [file for file in _FILES if file.encode() not in found]
    if missing:
        raise CourseError(
            f"The PDF needs TeX, and this computer lacks {', '.join(missing)}. "
            f"On Debian or Ubuntu, run `sudo apt-get install {DEBIAN_PACKAGES}`. "
            "Elsewhere, install the full TeX Live (on macOS, MacTeX). Or leave out --pdf."
        )


def typeset(source: Path) -> None:
    """Write the PDF beside the source."""
    output, log = source.with_name("latexmk.log"), source.with_suffix(".log")
    with console.status("Setting the PDF"), output.open("wb") as file:
        run = subprocess.run(
            ["latexmk", "-pdf", "-interaction=nonstopmode", "-halt-on-error", source.name],
            cwd=source.parent,
            stdin=subprocess.DEVNULL,
            stdout=file,
            stderr=subprocess.STDOUT,
            # Else TeX breaks the lines of its log, and xindy cannot read the index.
            env=os.environ
            | {"max_print_line": "1000", "XINDYOPTS": "-L english -C utf8 -M sphinx.xdy"},
            check=False,
        )
    fault = _FAULT.search(log.read_text("utf-8", errors="replace")) if log.exists() else None
    if fault or run.returncode:
        source.with_suffix(".pdf").unlink(missing_ok=True)
        lines = fault[0].removeprefix("! ").splitlines() if fault else []
        cause = f" ({' '.join([lines[0], *lines[1:][-1:]])[:300]})" if lines else ""
        raise CourseError(
            f"TeX could not set the PDF{cause}. The whole log is in "
            f"{short(log if fault else output)}. The site builds without --pdf."
        )
