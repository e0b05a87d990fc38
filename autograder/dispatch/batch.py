"""The stages in order, for many students: a pool runs and judges, and this thread records."""

import errno
from collections.abc import Callable, Collection, Iterator, Mapping
from concurrent.futures import Future, as_completed
from contextlib import AbstractContextManager, suppress
from dataclasses import dataclass
from importlib.util import find_spec

from sqlalchemy.exc import DatabaseError

from ..common.errors import CourseError, Ungradable, describe_error
from ..common.flags import Flag, flag_lines
from ..common.hashing import fingerprint
from ..course.assignment import Assignment
from ..course.releases import read_releases
from ..intake import has_earlier_work, read_submitted
from ..record.pictures import embed_picture_files, note_documents
from ..record.state import GradingState, read_state, write_state
from ..record.writer import Recorder
from ..repair import ChosenNotebooks, ReleasedNotebooks, choose, documents_among, point_elsewhere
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
    fingerprint: str
    work: str
    files: Mapping[str, bytes]
    chosen: ChosenNotebooks


class Batch:
    """One run of grading. `warn` gets each line on what a system could not protect, once."""

    def __init__(
        self, assignment: Assignment, recorder: Recorder, warn: Callable[[str], None]
    ) -> None:
        self._assignment, self._recorder, self._warn = assignment, recorder, warn
        self._warned = {""}
        # Loaded here, once, so that a fault of the course is not blamed on each student.
        self._released = ReleasedNotebooks.of(assignment)
        for notebook in self._released.own.values():
            assignment.points(notebook)
        self._context = make_context(assignment)
        self._release = max((each.number for each in read_releases(assignment)), default=0)
        course = course_fingerprint(assignment, self._context, recorder.masters)
        self._fingerprint = course + recorder.scoring

    def needs_grading(self, student: str) -> bool:
        state = read_state(self._assignment, student)
        try:
            current = fingerprint(self._fingerprint, read_submitted(self._assignment, student))
        except Ungradable:
            return True
        return (
            state.fingerprint != current
            or not (state.problem or self._recorder.has_recorded(student))
            or any(map(_is_installed, state.missing_packages))
        )

    def grade(
        self,
        students: list[str],
        open_pool: Callable[[GradingContext], AbstractContextManager[Pool]] = local_pool,
        *,
        rehearse: bool = True,
    ) -> Iterator[str]:
        """Yield each student once their outcome is recorded. The solution is tried first."""
        if not students:
            return
        waiting = students[::-1]
        running: dict[Future[JobResult], _RunningJob] = {}
        with open_pool(self._context) as pool:
            if rehearse:
                self._rehearse(pool)
            while waiting or running:
                # A short queue keeps the workers busy, and the memory the same for any class.
                if len(running) < 2 * pool.capacity() + _BURST and waiting:
                    student, current = waiting.pop(), ""
                    try:
                        self._recorder.require_enrolled(student)
                        files = read_submitted(self._assignment, student)
                        current = fingerprint(self._fingerprint, files)
                        chosen, job = self._prepare(student, files)
                    except Exception as error:
                        yield self._give_up(student, error, current)
                    else:
                        work = fingerprint("", files)
                        running[pool.submit(job)] = _RunningJob(
                            student, current, work, files, chosen
                        )
                    continue
                for future in _next_finished(running):
                    started = running.pop(future)
                    try:
                        self._record(started, future.result())
                    except Exception as error:
                        self._give_up(started.student, error, started.fingerprint)
                    yield started.student

    def _rehearse(self, pool: Pool) -> None:
        """Stop if the instructor's own solution earns nothing here, for a cause that is ours."""
        assignment = self._assignment
        paths = (assignment.notebook_path("source", ".", name) for name in assignment.notebooks)
        try:
            _, job = self._prepare(_SOLUTION, {path.name: path.read_bytes() for path in paths})
            result = pool.submit(job).result()
            scores = self._recorder.test_scores(_SOLUTION, result.notebooks)
        except Exception as error:
            if _would_hit_everyone(error):
                raise
            return  # the source may have changed since the release, which is what counts
        flags = list(flags_of_run(assignment, "", result, scores))
        if scores and not any(scores.values()) and len({f.question for f in flags}) == len(scores):
            raise CourseError(
                "Nobody was graded, since your own solution earns nothing here. "
                f"{flag_lines(flags)[0]} `nbgrader autograde` grades with no confinement."
            )

    def _prepare(self, student: str, files: dict[str, bytes]) -> tuple[ChosenNotebooks, Job]:
        chosen = choose(files, self._released)
        documents = documents_among(files, [*self._context.files, *self._context.replaceable_files])
        for name, repaired in chosen.repaired.items():
            repaired.notebook = self._recorder.sanitize(name, repaired.notebook, student)
            point_elsewhere(repaired.notebook, self._released.own[name], documents)
            embed_picture_files(repaired.notebook, files)
            note_documents(repaired.notebook, {each: files[each] for each in documents})
        key, folder = (
            student_key(self._assignment, student),
            self._assignment.folder("autograded", student),
        )
        executable = executable_in(self._assignment.folder("submitted", student), files)
        return chosen, Job(student, chosen.repaired, files, key, folder, executable=executable)

    def _record(self, started: _RunningJob, result: JobResult) -> None:
        if result.warning not in self._warned:
            self._warned.add(result.warning)
            self._warn(result.warning)
        assignment, student = self._assignment, started.student
        short = self._recorder.save(student, result.notebooks)
        self._recorder.save_pictures(student, {**started.files, **self._context.files})

        missing = sorted(result.missing_packages)[:20]
        notes = started.chosen.notes + result.notes
        if missing:
            notes.append(f"Not installed for grading, so not imported: {', '.join(missing[:5])}.")
        repaired = started.chosen.repaired
        flags = [
            *(Flag(student, "", "guess", guess) for guess in started.chosen.guesses),
            *flags_of_release(assignment, student, repaired),
            *flags_of_run(assignment, student, result, short),
        ]
        state = GradingState(
            started.fingerprint,
            work=started.work,
            notes=notes,
            flags=flags,
            missing_packages=missing,
            failures=ways_of_failing(assignment, result.notebooks, short),
            typed_ids=sorted(result.other_ids),
            scoring=self._recorder.scoring,
            worked_on=min(each.release or self._release for each in repaired.values()),
        )
        write_state(assignment, student, state)

    def _give_up(self, student: str, error: Exception, fingerprint: str) -> str:
        """Record why there is no score. With a fingerprint, only a change gets it tried again."""
        if _would_hit_everyone(error):
            raise error
        cause = str(error)
        if not isinstance(error, Ungradable):
            cause = (
                f"The grader or a check failed on it ({describe_error(error)}). "
                "Look at it yourself."
            )
            fingerprint = ""
        if has_earlier_work(self._assignment, student):
            cause += " What they handed in before is kept in their submitted folder, in .earlier."
        write_state(self._assignment, student, GradingState(fingerprint, cause))
        return student


def _next_finished(running: Collection["Future[JobResult]"]) -> list["Future[JobResult]"]:
    """Wait for a burst of jobs to finish, for two seconds at most, and return those that have."""
    finished = []
    with suppress(TimeoutError):
        for future in as_completed(running, timeout=2):
            finished.append(future)
            if len(finished) >= _BURST:
                break
    return finished


def _is_installed(package: str) -> bool:
    """Look for a package that a student's process named. Without a dot, that imports nothing."""
    return package.isidentifier() and not package.startswith("_") and bool(find_spec(package))


def _would_hit_everyone(error: Exception) -> bool:
    if isinstance(error, OSError):
        return error.errno in _MACHINE_IS_FULL
    return isinstance(error, CourseError | DatabaseError)
