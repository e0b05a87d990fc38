"""Keeping deprecation warnings from failing a build. They go to _build/deprecations.log.

An instructor cannot mend what a newer library says of our code. Our own tests read that log.
"""

import logging
import os
from pathlib import Path

from sphinx.application import Sphinx

from . import kernel_startup
from .kernel_startup import LOG_VARIABLE, is_deprecation, log_deprecation


def divert(app: Sphinx) -> None:
    """Divert those of the chapters' kernels, and those of Sphinx and its extensions."""
    build = Path(app.outdir).parent
    build.mkdir(parents=True, exist_ok=True)
    (build / "deprecations.log").write_bytes(b"")
    # The script runs among a chapter's own names, so it leaves the work to a namespace of its own.
    script = build / "kernel-startup.py"
    code = Path(kernel_startup.__file__).read_text("utf-8")
    script.write_text(f"exec({code!r}, {{'__name__': '__main__'}})\n", "utf-8")
    os.environ |= {LOG_VARIABLE: str(build / "deprecations.log"), "PYTHONSTARTUP": str(script)}
    for handler in logging.getLogger("sphinx").handlers:
        if handler.level == logging.WARNING:
            handler.filters.insert(0, _is_not_diverted)  # before Sphinx's own filter counts it


def _is_not_diverted(record: logging.LogRecord) -> bool:
    text = record.getMessage()
    # A warning with a place may only be quoting the page, as in a broken link to "deprecated".
    subject = str(getattr(record, "subtype", "")) if getattr(record, "location", None) else text
    if record.levelno == logging.WARNING and is_deprecation(subject):
        log_deprecation(text)
        return False
    return True
