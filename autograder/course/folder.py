"""An nbgrader course on disk: where things are, and its settings."""

import os
import secrets
import sysconfig
import warnings
from collections.abc import Callable, Iterator
from contextlib import chdir, contextmanager
from functools import cached_property
from pathlib import Path
from typing import Any, Literal

from ..common.errors import CourseError, describe_error
from ..common.storage import write_atomically
from .program import Program
from .settings import Limits, read_settings

Step = Literal["source", "release", "submitted", "autograded", "feedback"]

_CONFIG = "nbgrader_config.py"
#: How long to wait for another program, such as the marking server, to finish a write.
_BUSY_SECONDS = 120


class Course:
    """An nbgrader course. `folder` is the one that holds nbgrader_config.py."""

    def __init__(self, folder: Path, program: Program) -> None:
        self.folder, self.program = folder.resolve(), program
        self.settings = read_settings(self.folder / "course.toml", program)

    @classmethod
    def find(cls, given: Path | None, program: Program) -> "Course":
        """Return the course in the folder given, or else the one that we are in."""
        for place in [given] if given else [Path.cwd(), *Path.cwd().parents]:
            for folder in (place / "exercises", place):
                if (folder / _CONFIG).is_file():
                    return cls(folder, program)
        if given and any(given.glob("source/*/*.ipynb")):  # nbgrader needs no configuration
            return cls(given, program)
        raise CourseError(
            f"There is no course in {given or Path.cwd()} (no exercises/{_CONFIG}). "
            f"Point to one with --course DIR, or make one with `{program.name} init DIR`."
        )

    @cached_property
    def config(self) -> Any:
        from traitlets.config.loader import Config, PyFileConfigLoader

        if not (self.folder / _CONFIG).exists():
            return Config()
        try:
            with chdir(self.folder):  # as under nbgrader itself
                return PyFileConfigLoader(_CONFIG, path=str(self.folder)).load_config()
        except Exception as error:
            raise CourseError(
                f"{self.folder / _CONFIG} failed to load ({describe_error(error)}). Mend that file."
            ) from error

    @cached_property
    def directory(self) -> Any:
        # Importing nbgrader takes seconds, so it waits until it is needed.
        from nbgrader.coursedir import CourseDirectory

        _put_scripts_on_the_path()
        configured = self.config.CourseDirectory
        configured.root = str((self.folder / configured.get("root", ".")).resolve())
        scheme, _, file = configured.get("db_url", "").partition("sqlite:///")
        if file and not scheme:
            configured.db_url = f"sqlite:///{self.folder / file}"
        return CourseDirectory(config=self.config)

    @cached_property
    def limits(self) -> Limits:
        timeout = self.config.Execute.get("timeout", self.config.ExecutePreprocessor.get("timeout"))
        configured = {"cell_seconds": timeout} if timeout and timeout > 0 else {}
        return Limits(**configured | dict(self.settings.limits))

    def gradebook(self) -> Any:
        from nbgrader.api import Gradebook
        from sqlalchemy.exc import SAWarning

        # nbgrader builds each new submission before adding it, which is harmless but noisy.
        warnings.filterwarnings("ignore", ".* not in session", SAWarning, "nbgrader")
        return Gradebook(self.db_url, self.directory.course_id)

    @property
    def db_url(self) -> str:
        url: str = self.directory.db_url
        return (
            f"{url}?timeout={_BUSY_SECONDS}" if url.startswith("sqlite") and "?" not in url else url
        )

    def path(self, step: Step, student: str = ".", assignment: str = ".") -> Path:
        name = getattr(self.directory, f"{step}_directory")
        return Path(self.directory.format_path(name, student, assignment))

    @cached_property
    def secret(self) -> bytes:
        """What grading inputs are drawn from. It is made when first needed."""
        path = self.folder / ".secret"
        if not path.exists():
            write_atomically(path, f"{secrets.token_hex(32)}\n".encode(), mode=0o600)
        secret = path.read_bytes().strip()
        if len(secret) < 32:
            raise CourseError(f"{path} is damaged. Restore it, or delete it to draw new inputs.")
        return secret

    @contextmanager
    def exclusive(self, on_waiting: Callable[[], None]) -> Iterator[None]:
        """Hold the course's lock, which the system lets go of if this command is killed."""
        from filelock import FileLock, Timeout

        lock = FileLock(self.folder / ".lock")
        try:
            lock.acquire(blocking=False)
        except Timeout:
            on_waiting()
            lock.acquire()
        try:
            yield
        finally:
            lock.release()


def _put_scripts_on_the_path() -> None:
    """Let nbgrader find `alembic` to make a gradebook, even if our environment is not activated."""
    path = os.environ.get("PATH", os.defpath).split(os.pathsep)
    ours = sysconfig.get_path("scripts")
    users = sysconfig.get_path("scripts", sysconfig.get_preferred_scheme("user"))
    os.environ["PATH"] = os.pathsep.join(dict.fromkeys([ours, *path, users]))
