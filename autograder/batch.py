"""The stages in order, for many students: workers run and judge, and this thread records."""

import errno
import os
import shutil
import tempfile
from collections.abc import Iterator, Mapping
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path

from nbformat import NotebookNode
from sqlalchemy.exc import DatabaseError

from .assignment import Assignment
from .errors import CourseError, Ungradable, one_line
from .feedback import write_feedback
from .intake import EARLIER, submitted_files
from .judge import run_and_judge
from .record import Recorder, Result, read_result
from .repair import Repaired, choose
from .run.nursery import Nursery
from .run.session import Session

_MACHINE_IS_FULL = (errno.ENOSPC, errno.EDQUOT, errno.EMFILE, errno.ENOMEM)


@dataclass
class Outcome:
    result: Result
    #: What was repaired, or needs a second look.
    notes: list[str] = field(default_factory=list)


@dataclass
class _Judged:
    notebook: NotebookNode
    notes: list[str]
    attention: list[str]


def worker_count() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(cores or 1, 8)


@contextmanager
def scratch_session(
    assignment: Assignment, nursery: Nursery, files: Mapping[str, bytes]
) -> Iterator[Session]:
    """A run in a new folder that holds the release and the student's own `files`."""
    with tempfile.TemporaryDirectory(prefix="mvncourse-", ignore_cleanup_errors=True) as folder:
        scratch = Path(folder)
        for name, content in files.items():
            (scratch / name).write_bytes(content)
        shutil.copytree(assignment.folder("release"), scratch, dirs_exist_ok=True)
        with closing(Session(nursery, scratch, assignment.course.settings.limits)) as session:
            yield session


def grade_all(assignment: Assignment, students: list[str]) -> Iterator[Outcome]:
    """Yield each student's outcome once it is recorded."""
    workers = worker_count()
    # The nursery closes first: it kills the processes that the workers may be waiting for.
    with ThreadPoolExecutor(workers) as pool, Nursery() as nursery:
        batch = _Batch(assignment, nursery)
        waiting = students[::-1]
        running: dict[Future[_Judged], str] = {}
        while waiting or running:
            if waiting and len(running) <= workers:
                student = waiting.pop()
                try:
                    running[pool.submit(batch.run, batch.prepare(student), student)] = student
                except Exception as error:
                    yield batch.give_up(student, error)
                continue
            for future in wait(running, return_when=FIRST_COMPLETED).done:
                student = running.pop(future)
                try:
                    outcome = batch.finish(future.result(), student)
                except Exception as error:
                    outcome = batch.give_up(student, error)
                yield outcome


class _Batch:
    def __init__(self, assignment: Assignment, nursery: Nursery) -> None:
        self._assignment, self._nursery = assignment, nursery
        self._release = assignment.read("release")
        self._recorder = Recorder(assignment)
        # Loaded here, once, so that a fault of the course is not blamed on each student.
        assignment.points(self._release)
        _ = assignment.course.secret

    def prepare(self, student: str) -> Repaired:
        files = submitted_files(self._assignment, student)
        _, repaired = choose({name: file.read for name, file in files.items()}, self._release)
        return Repaired(self._recorder.sanitize(repaired.notebook, student), repaired.notes)

    def run(self, work: Repaired, student: str) -> _Judged:
        files = {}
        for name, file in submitted_files(self._assignment, student).items():
            with suppress(Ungradable):  # too large to copy; the notebook itself was read already
                files[name] = file.read()
        with scratch_session(self._assignment, self._nursery, files) as session:
            attention = run_and_judge(work.notebook, session, self._assignment, student)
        return _Judged(work.notebook, work.notes + session.notes, attention)

    def finish(self, work: _Judged, student: str) -> Outcome:
        notebook = work.notebook
        notes = work.notes + [
            f"The answer {cell} has changed since it was marked by hand. The old mark still counts."
            for cell in self._recorder.outdated_marks(notebook, student)
        ]
        self._recorder.save(notebook, student, work.attention)
        result = read_result(self._assignment, student)
        write_feedback(self._assignment, result, notebook, notes)
        return Outcome(result, notes)

    def give_up(self, student: str, error: Exception) -> Outcome:
        if _would_hit_everyone(error):
            raise error
        cause = str(error)
        if not isinstance(error, Ungradable):
            cause = f"The grader or a check failed on it ({one_line(error)}). Look at it yourself."
        if (self._assignment.folder("submitted", student) / EARLIER).exists():
            cause += f" What they handed in before is kept in their submitted folder, in {EARLIER}."
        self._recorder.save_problem(student, cause)
        result = Result(student, cause)
        write_feedback(self._assignment, result, None, [])
        return Outcome(result)


def _would_hit_everyone(error: Exception) -> bool:
    if isinstance(error, OSError):
        return error.errno in _MACHINE_IS_FULL
    return isinstance(error, CourseError | DatabaseError)
