"""The stages in order, for many students: workers run and judge, and this thread records."""

import errno
import os
import shutil
import tempfile
from collections.abc import Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import closing
from dataclasses import dataclass, field
from pathlib import Path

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


def grade_all(assignment: Assignment, students: list[str]) -> Iterator[Outcome]:
    """Yield each student's outcome once it is recorded."""
    workers = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    workers = min(workers or 1, 8)
    # The nursery closes first: it kills the processes that the workers may be waiting for.
    with ThreadPoolExecutor(workers) as pool, Nursery() as nursery:
        batch = _Batch(assignment, nursery)
        waiting = students[::-1]
        running: dict[Future[Repaired], str] = {}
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

    def run(self, work: Repaired, student: str) -> Repaired:
        assignment = self._assignment
        with tempfile.TemporaryDirectory(prefix="mvncourse-", ignore_cleanup_errors=True) as folder:
            scratch = Path(folder)
            for name, file in submitted_files(assignment, student).items():
                try:
                    (scratch / name).write_bytes(file.read())
                except Ungradable:
                    continue  # too large to copy; the notebook itself was read already
            shutil.copytree(assignment.folder("release"), scratch, dirs_exist_ok=True)
            limits = assignment.course.settings.limits
            with closing(Session(self._nursery, scratch, limits)) as session:
                run_and_judge(work.notebook, session, assignment, student)
        return Repaired(work.notebook, work.notes + session.notes)

    def finish(self, work: Repaired, student: str) -> Outcome:
        notebook = work.notebook
        notes = work.notes + [
            f"The answer {cell} has changed since it was marked by hand. The old mark still counts."
            for cell in self._recorder.outdated_marks(notebook, student)
        ]
        self._recorder.save(notebook, student)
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
