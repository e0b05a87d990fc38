"""The stages in order, for many students: a pool runs and judges, and this thread records."""

import errno
from collections.abc import Callable, Collection, Iterator, Mapping
from concurrent.futures import Future, as_completed
from contextlib import AbstractContextManager, suppress
from dataclasses import dataclass, replace
from fnmatch import fnmatch
from importlib.util import find_spec

from sqlalchemy.exc import DatabaseError

from ..common.errors import CourseError, Ungradable, describe_error
from ..common.flags import Flag, flag_lines
from ..common.hashing import fingerprint
from ..course.receipts import TIMESTAMP
from ..ledger import AssignmentBook
from ..ledger.tables import STUDENTS
from ..record.reading import grading_from, scores_in
from ..record.writer import NotebookWriter, add_handed_in_files
from ..repair import ChosenNotebooks, ReleasedNotebooks, choose
from ..results.facts import CellKey, Grading, GradingState, cell_name
from .context import course_fingerprint, executable_in, make_context, student_key
from .jobs import GradingContext, Job, JobResult
from .local import Pool, local_pool
from .outcome import flags_of_release, flags_of_run, ways_of_failing

_SOLUTION = "solution"
#: Results are recorded several at a time, which takes less CPU than waking up for each.
_BURST = 8
_MACHINE_IS_FULL = (errno.ENOSPC, errno.EDQUOT, errno.EMFILE, errno.ENOMEM, errno.EFBIG)


@dataclass(frozen=True)
class _RunningJob:
    student: str
    files: Mapping[str, bytes]
    chosen: ChosenNotebooks


class Batch:
    """One run of grading. `warn` gets each line on what a system could not protect, once."""

    def __init__(self, book: AssignmentBook, warn: Callable[[str], None]) -> None:
        self._book, self._assignment, self._warn = book, book.assignment, warn
        self._warned = {""}
        # Loaded here, once, so that a fault of the course is not blamed on each student.
        self._writer = NotebookWriter(book.assignment)
        self._released = ReleasedNotebooks.of(book.assignment)
        for notebook in self._released.own.values():
            book.assignment.points(notebook)
        self._context = make_context(book.assignment)
        course = course_fingerprint(book.assignment, self._context, self._writer.masters)
        self._inputs = fingerprint(course + book.facts.release)
        self._enrolled = {row.id for row in book.ledger.rows_of(STUDENTS)}

    def students_to_grade(self, *, force: bool = False) -> list[str]:
        """Return those whose work has not been graded with today's checks, or with `force` all."""
        due = []
        for student, result in self._book.results.items():
            grading = self._book.facts.gradings.get((student, result.work))
            has_files = self._assignment.folder("submitted", student).exists()
            if has_files and (force or result.awaits_grading or not self._is_current(grading)):
                due.append(student)
        return due

    def grade(
        self,
        students: list[str],
        open_pool: Callable[[GradingContext], AbstractContextManager[Pool]] = local_pool,
        *,
        rehearse: bool = True,
    ) -> Iterator[str]:
        """Yield each student once their grading is committed. The solution is tried first."""
        if not students:
            return
        waiting = students[::-1]
        running: dict[Future[JobResult], _RunningJob] = {}
        done: list[str] = []
        burst = min(_BURST, 1 + len(students) // 10)
        with open_pool(self._context) as pool:
            if rehearse:
                self._rehearse(pool)
            while waiting or running:
                # A short queue keeps the workers busy, and the memory the same for any class.
                while waiting and len(running) < 2 * pool.capacity() + burst:
                    student = waiting.pop()
                    try:
                        files = self._files_of(student)
                        chosen, job = self._prepare(student, files)
                        running[pool.submit(job)] = _RunningJob(student, files, chosen)
                    except Exception as error:
                        self._give_up(student, error)
                        done.append(student)
                for future in _next_finished(running, burst):
                    started = running.pop(future)
                    try:
                        self._record(started, future.result())
                    except Exception as error:
                        self._give_up(started.student, error)
                    done.append(started.student)
                self._book.ledger.commit()
                yield from done
                done.clear()

    def _is_current(self, grading: Grading | None) -> bool:
        if not grading or grading.inputs != self._inputs:
            return False
        is_shown = any(self._assignment.folder("autograded", grading.student).glob("*.ipynb"))
        if grading.state is GradingState.GRADED and not is_shown:
            return False
        return not any(map(_is_installed, grading.missing_packages))

    def _rehearse(self, pool: Pool) -> None:
        """Stop if the instructor's own solution earns nothing here, for a cause that is ours."""
        assignment = self._assignment
        paths = (assignment.notebook_path("source", ".", name) for name in assignment.notebooks)
        try:
            _, job = self._prepare(_SOLUTION, {path.name: path.read_bytes() for path in paths})
            result = pool.submit(job).result()
            notebooks = self._writer.finished(_SOLUTION, result.notebooks)
            scores = self._test_scores(scores_in(notebooks, self._book.facts.questions), notebooks)
        except Exception as error:
            if _would_hit_everyone(error):
                raise
            return  # the source may have changed since the release, which is what counts
        flags = list(flags_of_run(assignment, "", result, scores))
        if scores and not any(scores.values()) and len({f.question for f in flags}) >= len(scores):
            raise CourseError(
                "Nobody was graded, since your own solution earns nothing here. "
                f"{flag_lines(flags)[0]} `nbgrader autograde` grades with no confinement."
            )

    def _files_of(self, student: str) -> dict[str, bytes]:
        course = self._assignment.course
        if not course.autograde.create_student and student not in self._enrolled:
            raise _NotEnrolled(
                "The gradebook has no such student, and Autograde.create_student is off. "
                "Add them with `nbgrader db student add`."
            )
        files = self._book.ledger.files.read(self._book.submissions[student].attempt)
        ignored = [TIMESTAMP, *course.directory.ignore]
        return {
            name: content
            for name, content in files.items()
            if not any(fnmatch(part, glob) for part in name.split("/") for glob in ignored)
        }

    def _prepare(self, student: str, files: dict[str, bytes]) -> tuple[ChosenNotebooks, Job]:
        assignment, chosen = self._assignment, choose(files, self._released)
        ours = [*self._context.files, *self._context.replaceable_files]
        for name, repaired in chosen.repaired.items():
            repaired.notebook = self._writer.sanitize(name, repaired.notebook, student)
            add_handed_in_files(repaired.notebook, self._released.own[name], files, ours)
        key, folder = student_key(assignment, student), assignment.folder("autograded", student)
        executable = executable_in(assignment.folder("submitted", student), files)
        return chosen, Job(student, chosen.repaired, files, key, folder, executable=executable)

    def _test_scores(
        self, scores: Mapping[str, float | None], notebooks: Collection[str]
    ) -> dict[CellKey, float]:
        """Return the score of each test that has points, in the notebooks that were handed in."""
        return {
            key: scores[cell_name(key)] or 0
            for key, question in self._book.facts.questions.items()
            if question.points and not question.is_written and key[0] in notebooks
        }

    def _record(self, started: _RunningJob, result: JobResult) -> None:
        if result.warning not in self._warned:
            self._warned.add(result.warning)
            self._warn(result.warning)
        assignment, student, facts = self._assignment, started.student, self._book.facts
        notebooks = self._writer.finished(student, result.notebooks)
        scores = scores_in(notebooks, facts.questions)
        tests = self._test_scores(scores, notebooks)
        short = {key for key, score in tests.items() if score < (facts.questions[key].points or 0)}
        self._writer.save(student, notebooks, {**started.files, **self._context.files})

        missing = sorted(result.missing_packages)[:20]
        notes = started.chosen.notes + result.notes
        if missing:
            notes.append(f"Not installed for grading, so not imported: {', '.join(missing[:5])}.")
        flags = [
            *(Flag(student, "", "guess", guess) for guess in started.chosen.guesses),
            *flags_of_release(assignment, student, started.chosen.repaired),
            *flags_of_run(assignment, student, result, short),
        ]
        attempt = self._book.submissions[student].attempt
        grading = replace(
            grading_from(student, attempt, notebooks, facts.questions, scores),
            inputs=self._inputs,
            release=facts.release,
            checks=facts.checks,
            notes=notes,
            flags=flags,
            failures=ways_of_failing(assignment, notebooks, short),
            typed_ids=sorted(result.other_ids),
            missing_packages=missing,
        )
        self._book.add_grading(grading)

    def _give_up(self, student: str, error: Exception) -> None:
        """Record why there is no score."""
        if _would_hit_everyone(error):
            raise error
        state, cause = GradingState.UNGRADABLE, str(error)
        if isinstance(error, _NotEnrolled):
            state = GradingState.FAILED
        elif not isinstance(error, Ungradable):
            state = GradingState.FAILED
            fault = describe_error(error)
            cause = f"The grader or a check failed on it ({fault}). Look at it yourself."
        work = self._book.submissions[student].attempt.work
        self._book.add_grading(Grading(student, work, state, cause, self._inputs))


class _NotEnrolled(Ungradable):
    """This is mended in the gradebook, with no change to the student's files."""


def _next_finished(
    running: Collection["Future[JobResult]"], burst: int
) -> list["Future[JobResult]"]:
    """Wait for a burst of jobs to finish, for two seconds at most, and return those that have."""
    finished = []
    with suppress(TimeoutError):
        for future in as_completed(running, timeout=2):
            finished.append(future)
            if len(finished) >= burst:
                break
    return finished


def _is_installed(package: str) -> bool:
    """Look for a package that a student's process named. Without a dot, that imports nothing."""
    return package.isidentifier() and not package.startswith("_") and bool(find_spec(package))


def _would_hit_everyone(error: Exception) -> bool:
    if isinstance(error, OSError):
        return error.errno in _MACHINE_IS_FULL
    return isinstance(error, CourseError | DatabaseError)
