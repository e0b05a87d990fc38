"""The version of nbgrader's metadata, which nbgrader refuses unless it is its own."""

import shlex
from pathlib import Path

from nbgrader.nbgraderformat import SchemaTooNewError, SchemaTooOldError

from ..common.errors import CourseError


def refuse_other_schema(error: BaseException, notebook: Path) -> None:
    """Raise an error that gives the way out, if nbgrader failed on the notebook for this cause."""
    if isinstance(error, SchemaTooOldError):
        raise CourseError(
            f"{notebook} has the metadata of an older nbgrader. Keep a copy of it, and run: "
            f"nbgrader update {shlex.quote(str(notebook.parent))}"
        ) from error
    if isinstance(error, SchemaTooNewError):
        raise CourseError(
            f"{notebook} has the metadata of a newer nbgrader than is installed. Upgrade nbgrader."
        ) from error
