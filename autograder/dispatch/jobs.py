"""One student's run and verdicts, as a job that needs no course folder and no gradebook."""

from collections.abc import Mapping
from contextlib import closing
from dataclasses import dataclass, field
from pathlib import Path

from nbformat import NotebookNode

from ..checking import Question
from ..checking.hints.search import PastSearches
from ..checking.practice import PACKAGE
from ..course.program import Program
from ..course.questions import load_questions
from ..course.settings import Limits
from ..judge import Checks, Doubt, NotebookRun
from ..repair import RepairedNotebook
from ..run.fork_server import ForkServer
from ..run.scratch import write_files
from ..run.session import Session
from .canary import run_canary


@dataclass(frozen=True)
class GradingContext:
    """What is the same for every student. Files are given by relative name and content."""

    assignment: str
    #: The course's checks folder; empty for an ordinary nbgrader assignment.
    checks: Mapping[str, bytes]
    #: What lies beside the notebooks, and replaces a student's file of the same name.
    files: Mapping[str, bytes]
    #: The same, but a student's own version counts.
    replaceable_files: Mapping[str, bytes]
    limits: Limits
    book_url: str
    personal_numbers: bool
    #: The folders that students' code must not read.
    private: tuple[Path, ...]
    program: Program
    #: The folders that it may read, beside Python's own.
    lent: tuple[Path, ...] = ()
    #: The released code answers, where checks decide.
    stubs: tuple[str, ...] = ()
    #: The names of those of its files that are programs.
    executable: frozenset[str] = frozenset()


@dataclass(frozen=True)
class Job:
    student: str
    notebooks: Mapping[str, RepairedNotebook]
    files: Mapping[str, bytes]
    #: What this student's inputs are drawn from. It tells nothing of the course's secret.
    key: bytes
    #: Where nbgrader would run it.
    folder: Path
    #: Judge just this question, and run nothing after it.
    only: str | None = None
    #: The names of those of the student's files that are programs.
    executable: frozenset[str] = frozenset()


@dataclass
class JobResult:
    """The job's notebooks, with their outputs."""

    notebooks: Mapping[str, NotebookNode]
    #: What the system that ran it could not protect.
    warning: str
    notes: list[str] = field(default_factory=list)
    #: By the notebook's name.
    doubts: dict[str, list[Doubt]] = field(default_factory=dict)
    missing_packages: set[str] = field(default_factory=set)
    #: Ids that were typed and are not the student's. An empty one means that none was typed.
    other_ids: set[str] = field(default_factory=set)


class Worker:
    """A worker runs jobs, from any number of threads. It closes the fork server that it uses."""

    def __init__(self, context: GradingContext, fork_server: ForkServer | None = None) -> None:
        self._context = context
        self._past_searches: PastSearches = {}
        # The practice checks are the same for all, so they are written and imported once.
        practice = {n: c for n, c in context.files.items() if context.checks and _is_practice(n)}
        self._files = {n: c for n, c in context.files.items() if n not in practice}
        self._fork_server = fork_server or ForkServer(context.program)
        try:
            self._questions = self._unpack_checks() if context.checks else {}
            self._fork_server.configure(context.limits, context.private, context.lent, practice)
            run_canary(self._fork_server)
        except BaseException:
            self.close()
            raise

    def run(self, job: Job) -> JobResult:
        context = self._context
        notebooks = {name: repaired.notebook for name, repaired in job.notebooks.items()}
        result = JobResult(notebooks, self._fork_server.warning)
        checks = Checks(
            self._questions, job.student, job.key, context.book_url, context.personal_numbers
        )
        checks.past_searches = self._past_searches
        files = {**context.replaceable_files, **job.files, **self._files}
        executable = context.executable | (job.executable - self._files.keys())
        with self._fork_server.scratch(files, job.folder, executable) as scratch:
            for name, repaired in job.notebooks.items():
                with closing(Session(self._fork_server, scratch)) as session:
                    run = NotebookRun(repaired, session, checks, context.stubs)
                    run.fill_in(job.only)
                result.doubts[name] = run.doubts()
                result.missing_packages |= {each.package for each in session.troubles} - {""}
                result.notes += session.stops[:10] + run.notes
        result.other_ids = checks.other_ids
        return result

    def close(self) -> None:
        self._fork_server.close()

    def _unpack_checks(self) -> dict[str, Question]:
        folder = self._fork_server.home / "checks"
        write_files(folder, self._context.checks)
        return load_questions(folder, self._context.assignment)


def _is_practice(file: str) -> bool:
    return file.startswith(f"{PACKAGE}/")
