"""What each chapter's kernel runs first: deprecation warnings go to a log, not into the book.

A filter would not do, since IPython and the libraries put their own filters in front of it.
"""

import os
import sys
import warnings
from pathlib import Path
from typing import Any

#: The environment variable that names the log.
LOG_VARIABLE = "MVNCOURSE_DEPRECATIONS"


def is_deprecation(text: str, category: type[Warning] = Warning) -> bool:
    """Tell by the words too, since some libraries announce a deprecation in a UserWarning."""
    kinds = (DeprecationWarning, PendingDeprecationWarning, FutureWarning)
    return issubclass(category, kinds) or "deprecat" in f"{category.__name__} {text}".lower()


def log_deprecation(text: str) -> None:
    with Path(os.environ[LOG_VARIABLE]).open("a", encoding="utf-8") as log:
        print(text.strip(), file=log)


def _divert_deprecations() -> None:
    show_other = warnings.showwarning

    def show(message: Any, category: Any, filename: str, lineno: int, *more: Any) -> None:
        if is_deprecation(str(message), category):
            log_deprecation(warnings.formatwarning(message, category, filename, lineno))
        else:
            show_other(message, category, filename, lineno, *more)

    warnings.showwarning = show  # type: ignore[assignment]
    # Python hides those that a library causes, and this library is ours to keep up to date.
    warnings.filterwarnings("default", category=DeprecationWarning, module=r"mvnkit\b")


if __name__ == "__main__":
    _divert_deprecations()
    # On a busy machine the kernel would send half a line, which the page then ends as a whole one.
    sys.stdout.flush_interval = 3600  # type: ignore[union-attr]
