"""An nbgrader course on disk: where things are, and its settings."""

import os
import secrets
import sysconfig
import warnings
from functools import cached_property
from pathlib import Path
from typing import Any, Literal

from .errors import CourseError, one_line
from .settings import read_settings

Step = Literal["source", "release", "submitted", "autograded", "feedback"]

_CONFIG = "nbgrader_config.py"


class Course:
    """`folder` is nbgrader's course root: the one that holds nbgrader_config.py."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder.resolve()
        self.settings = read_settings(self.folder / "course.toml")

    @classmethod
    def find(cls, given: Path | None) -> "Course":
        """The course in the folder given, or else the one that we are in."""
        for place in [given] if given else [Path.cwd(), *Path.cwd().parents]:
            for folder in (place / "exercises", place):
                if (folder / _CONFIG).is_file():
                    return cls(folder)
        raise CourseError(
            f"There is no course in {given or Path.cwd()} (no exercises/{_CONFIG}). "
            "Point to one with --course DIR, or make one with `mvncourse init DIR`."
        )

    @cached_property
    def config(self) -> Any:
        from traitlets.config.loader import PyFileConfigLoader

        try:
            return PyFileConfigLoader(_CONFIG, path=str(self.folder)).load_config()
        except Exception as error:
            raise CourseError(
                f"{self.folder / _CONFIG} failed to load ({one_line(error)}). Mend that file."
            ) from error

    @cached_property
    def directory(self) -> Any:
        # Importing nbgrader takes seconds, so it waits until it is needed.
        from nbgrader.coursedir import CourseDirectory

        _put_scripts_on_the_path()
        return CourseDirectory(config=self.config, root=str(self.folder))

    def gradebook(self) -> Any:
        from nbgrader.api import Gradebook
        from sqlalchemy.exc import SAWarning

        # nbgrader builds each new submission before adding it, which is harmless but noisy.
        warnings.filterwarnings("ignore", ".* not in session", SAWarning, "nbgrader")
        return Gradebook(self.directory.db_url, self.directory.course_id)

    def path(self, step: Step, student: str = ".", assignment: str = ".") -> Path:
        name = getattr(self.directory, f"{step}_directory")
        return Path(self.directory.format_path(name, student, assignment))

    @cached_property
    def secret(self) -> bytes:
        """What grading inputs are drawn from. It is made when first needed."""
        path = self.folder / ".secret"
        if not path.exists():
            with open(path, "x", opener=lambda name, flags: os.open(name, flags, 0o600)) as file:
                file.write(secrets.token_hex(32) + "\n")
        secret = path.read_bytes().strip()
        if len(secret) < 32:
            raise CourseError(f"{path} is damaged. Restore it, or delete it to draw new inputs.")
        return secret


def _put_scripts_on_the_path() -> None:
    """nbgrader runs `alembic` to make a gradebook, and our environment need not be activated."""
    path = os.environ.get("PATH", os.defpath).split(os.pathsep)
    ours = sysconfig.get_path("scripts")
    users = sysconfig.get_path("scripts", sysconfig.get_preferred_scheme("user"))
    os.environ["PATH"] = os.pathsep.join(dict.fromkeys([ours, *path, users]))
