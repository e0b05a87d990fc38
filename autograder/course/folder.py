"""An nbgrader course on disk: where things are, and its settings."""

import glob
import math
import os
import secrets
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import cached_property, lru_cache
from pathlib import Path
from typing import Any, Literal

from ..common.errors import CourseError, describe_error
from ..common.logs import SILENT
from ..common.storage import write_atomically
from .configuration import CONFIG_FILE, Configuration, importing_from, load_configuration
from .database import Database, locate_database
from .program import Program
from .settings import Limits, read_settings

Step = Literal["source", "release", "submitted", "autograded", "feedback"]

_PRIVATE_STEPS: tuple[Step, ...] = ("source", "submitted", "autograded", "feedback")
_WILDCARD = "\0"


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
                if (folder / CONFIG_FILE).is_file():
                    return cls(folder, program)
        # nbgrader needs no configuration, or may have it in one of Jupyter's folders.
        here = given or Path.cwd()
        if here.is_dir():
            course = cls(here, program)
            if any(
                any(course.path("source", ".", name).glob("*.ipynb"))
                for name in course.assignments_in("source")
            ):
                root = Path(course.directory.root)
                return course if root == course.folder else cls(root, program)
        raise CourseError(
            f"There is no course in {given or Path.cwd()} (no exercises/{CONFIG_FILE}). "
            f"Point to one with --course DIR, or make one with `{program.name} init DIR`."
        )

    @cached_property
    def configuration(self) -> Configuration:
        return load_configuration(self.folder)

    @property
    def config(self) -> Any:
        return self.configuration.config

    @cached_property
    def autograde(self) -> Any:
        """nbgrader's converter as the course configures it. It is asked for its options."""
        from nbgrader.converters import Autograde

        with self.using_plugins():
            return Autograde(coursedir=self.directory, config=self.config, log=SILENT)

    @contextmanager
    def using_plugins(self) -> Iterator[None]:
        """Let the block import what the configuration names, and report what it cannot."""
        from traitlets import TraitError

        try:
            with importing_from(self.folder):
                yield
        except (ImportError, TraitError) as error:
            raise CourseError(
                f"nbgrader's configuration cannot be used ({describe_error(error)}). "
                f"Mend {', '.join(map(str, self.configuration.files))}."
            ) from error

    @property
    def directory(self) -> Any:
        """nbgrader's `CourseDirectory`."""
        return self._directory_and_database[0]

    @cached_property
    def _directory_and_database(self) -> tuple[Any, Database]:
        from nbgrader.coursedir import CourseDirectory

        configured = self.config.CourseDirectory
        configured.root = str((self.folder / configured.get("root", ".")).resolve())
        scheme, _, file = configured.get("db_url", "").partition("sqlite:///")
        if file and not scheme:
            configured.db_url = f"sqlite:///{self.folder / file}"
        directory = CourseDirectory(config=self.config)
        database = locate_database(directory.db_url, [directory.root, self.folder])
        directory.db_url = database.url
        return directory, database

    @cached_property
    def limits(self) -> Limits:
        from nbgrader.preprocessors import Execute

        with self.using_plugins():
            timeout = Execute(parent=self.autograde).timeout
        limits = Limits(cell_seconds=timeout if timeout and timeout > 0 else math.inf)
        limits = replace(limits, **self.settings.limits)
        if "notebook_seconds" in self.settings.limits or math.isinf(limits.cell_seconds):
            return limits
        return replace(
            limits, notebook_seconds=max(limits.notebook_seconds, 4 * limits.cell_seconds)
        )

    @cached_property
    def lent_folders(self) -> tuple[Path, ...]:
        """The folders that students' code may read."""
        lent = tuple(Path(os.path.normpath(self.folder / each)) for each in self.settings.lend)
        closed = [self.folder / "checks", self.folder / "synthetic", self.folder / "reports"]
        closed.append(self.history)
        closed += [path for step in _PRIVATE_STEPS for path in self.step_folders(step)]
        for folder in lent:
            setting = f"{self.folder / 'course.toml'}: grading.lend has {folder}"
            if not folder.exists():
                raise CourseError(f"{setting}, which does not exist.")
            real = folder.resolve()
            if any(real.is_relative_to(each) or each.is_relative_to(real) for each in closed):
                raise CourseError(
                    f"{setting}, which would show students solutions or each other's work. "
                    "Put the data into a folder of its own."
                )
        return lent

    @cached_property
    def unfollowed_options(self) -> dict[str, bool]:
        """nbgrader's options that are set and not followed, and whether each bears on scores."""
        from .options import unfollowed_options

        with self.using_plugins():
            return unfollowed_options(self.directory, self.autograde)

    def gradebook(self) -> Any:
        from nbgrader import api
        from sqlalchemy.exc import SAWarning

        self.has_gradebook()  # nbgrader would make a lost one anew
        # nbgrader builds each new submission before adding it, which is harmless but noisy.
        warnings.filterwarnings("ignore", ".* not in session", SAWarning, "nbgrader")
        api.get_alembic_version = _newest_schema
        return api.Gradebook(self.db_url, self.directory.course_id)

    @property
    def gradebook_file(self) -> Path | None:
        """The gradebook's file, unless it is on a database server."""
        return self._directory_and_database[1].file

    @property
    def db_url(self) -> str:
        return self._directory_and_database[1].url

    def has_gradebook(self) -> bool:
        """Tell whether there is a gradebook. Raise `CourseError` if it has been lost."""
        if not self.gradebook_file or self.gradebook_file.exists():
            return True
        if self.ledger_marker.exists() or any(self.history.glob("assignments/*/downloads")):
            raise self.lost_gradebook("is missing")
        return False

    def notebooks_in_gradebook(self, assignment: str) -> list[str]:
        """Return the names of an assignment's notebooks. nbgrader's way is ten times as slow."""
        from nbgrader import api
        from sqlalchemy import inspect, select

        if not self.has_gradebook():
            return []
        notebooks, assignments = api.Notebook.__table__, api.Assignment.__table__
        query = select(notebooks.c.name).join(assignments).where(assignments.c.name == assignment)
        with self._engine.connect() as connection:
            is_set_up = inspect(connection).has_table(notebooks.name)
            return list(connection.scalars(query)) if is_set_up else []

    @cached_property
    def _engine(self) -> Any:
        from sqlalchemy import NullPool, create_engine

        return create_engine(self.db_url, poolclass=NullPool)

    def lost_gradebook(self, fault: str) -> CourseError:
        return CourseError(
            f"{self.gradebook_file or 'The gradebook'} {fault}. Restore it from a copy. "
            "If there is "
            f"none, move {self.history} out of the course, and load the downloads again: the marks "
            "by hand are then lost."
        )

    @property
    def ledger_marker(self) -> Path:
        """The file that counts the ledger's commits, to tell when the gradebook is replaced."""
        return self.history / "ledger.json"

    @property
    def history(self) -> Path:
        """Where the course keeps its releases, and the files that were handed in."""
        return self.folder / "history"

    def start_history(self) -> None:
        if not (ignore := self.history / ".gitignore").exists():
            write_atomically(ignore, b"*\n")

    def path(self, step: Step, student: str = ".", assignment: str = ".") -> Path:
        return _folder_of(self.directory, step, student, assignment)

    def step_folders(self, step: Step) -> list[Path]:
        """Return the folders of a step, of which some layouts have one for each assignment."""
        return [self.path(step, ".", name) for name in [".", *self.assignments_in(step)]]

    def assignments_in(self, step: Step) -> list[str]:
        return list(_folders_like(self.path(step, ".", _WILDCARD)))

    def students_in(self, step: Step, assignment: str) -> list[str]:
        return list(self.student_folders(step, assignment))

    def student_folders(self, step: Step, assignment: str) -> dict[str, str]:
        """Return the path of each student's folder. Text is much quicker to make than a `Path`."""
        return _folders_like(self.path(step, _WILDCARD, assignment))

    @property
    def secret_file(self) -> Path:
        return self.folder / ".secret"

    @cached_property
    def secret(self) -> bytes:
        """What grading inputs are drawn from. It is made when first needed."""
        path = self.secret_file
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


def _folders_like(pattern: Path) -> dict[str, str]:
    """Return the folders that there are, in any layout, by what stands for the wildcard."""
    before, _, after = str(pattern).partition(_WILDCARD)
    found = glob.glob(f"{glob.escape(before)}[!.]*{glob.escape(after)}{os.sep}")  # noqa: PTH207
    return dict(sorted((path[len(before) : len(path) - len(after) - 1], path) for path in found))


@lru_cache(maxsize=256)
def _folder_of(directory: Any, step: Step, student: str, assignment: str) -> Path:
    name = getattr(directory, f"{step}_directory")
    return Path(directory.format_path(name, student, assignment))


def _newest_schema() -> str | None:
    """Stand in for nbgrader's function, which takes seconds and needs `alembic` on the PATH."""
    from alembic.script import ScriptDirectory
    from nbgrader.dbutil import ALEMBIC_DIR

    return ScriptDirectory(ALEMBIC_DIR).get_current_head()
