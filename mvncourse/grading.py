"""`mvncourse release`, `grade` and `mark`."""

import webbrowser
from collections.abc import Callable
from contextlib import AbstractContextManager, closing
from functools import partial
from pathlib import Path
from urllib.parse import quote

from autograder import release as releasing
from autograder.common.errors import CourseError
from autograder.course.assignment import Assignment, assignment_names
from autograder.course.folder import Course
from autograder.dispatch.batch import Batch
from autograder.dispatch.jobs import GradingContext
from autograder.dispatch.local import Pool, local_pool
from autograder.feedback import page_path, remember_intake, report_path
from autograder.intake import IntakeSummary, load_download
from autograder.record.results import ClassResults
from autograder.record.state import withhold_scores
from autograder.record.writer import Recorder
from autograder.run.fork_server import ForkServer

from .results import update_results
from .summary import show_class_results, show_intake
from .terminal import counted, say, short, with_progress


def exclusively(course: Course) -> AbstractContextManager[None]:
    return course.exclusive(lambda: say("Another mvncourse is at work on this course. Waiting."))


def release(assignment: Assignment) -> None:
    with exclusively(assignment.course):
        say(f"Released {assignment.name}. Hand out {short(releasing.release(assignment))}")


def grade(
    assignment: Assignment, download: Path | None, where: ForkServer | str, *, force: bool
) -> None:
    """Grade with a fork server on this machine, or with the Dask scheduler at an address."""
    open_pool = (
        _cluster(where) if isinstance(where, str) else partial(local_pool, fork_server=where)
    )
    class_results = grade_download(assignment, download, open_pool, force=force)
    say()
    say(f"Report:   {short(report_path(assignment))}")
    say(f"Feedback: {short(page_path(assignment, '<student>'))}")
    next_steps = f"{assignment.command('export')} --out grades.csv"
    if any(result.unmarked for result in class_results.results):
        next_steps = f"{assignment.command('mark')}, then {next_steps}"
    say(f"Next: {next_steps}")


def grade_download(
    assignment: Assignment,
    download: Path | None,
    open_pool: Callable[[GradingContext], AbstractContextManager[Pool]] = local_pool,
    *,
    force: bool = False,
) -> ClassResults:
    submitted = assignment.course.step_folders("submitted")
    if download and any(map(download.resolve().is_relative_to, submitted)):
        download = None  # it is where it belongs
    with exclusively(assignment.course):
        if not releasing.is_released(assignment):
            releasing.release(assignment)
        with closing(Recorder(assignment)) as recorder:
            batch = Batch(assignment, recorder, partial(say, style="bold"))
            intake = _load_download(assignment, download) if download else None
            if not (students := assignment.students()):
                raise CourseError(
                    f"Nobody has submitted {assignment.name} yet. Give a zip or folder of "
                    f"notebooks: mvncourse grade {assignment.name} DOWNLOAD"
                )
            if not assignment.has_checks:
                say("The tests of this assignment run in the student's process, as in nbgrader.")
            force = force or assignment.course.autograde.force
            due = [student for student in students if force or batch.needs_grading(student)]
            if unchanged := len(students) - len(due):
                say(f"Unchanged since they were graded: {counted(unchanged, 'submission')}.")
            for _ in with_progress(batch.grade(due, open_pool), len(due), "Graded"):
                pass
        class_results = update_results(assignment)
    show_class_results(class_results, intake)
    return class_results


def _load_download(assignment: Assignment, download: Path) -> IntakeSummary:
    intake = load_download(assignment, download, partial(withhold_scores, assignment))
    remember_intake(assignment, intake)
    show_intake(intake)
    return intake


def _cluster(address: str) -> Callable[[GradingContext], AbstractContextManager[Pool]]:
    try:
        from autograder.dispatch.cluster import cluster_pool
    except ImportError:
        raise CourseError(
            "--scheduler needs Dask. Add the package distributed to mvncourse's environment: "
            "`--with distributed` for `uv tool install`, or `pipx inject mvncourse distributed`."
        ) from None
    return partial(cluster_pool, address=address)


def mark(course: Course, name: str | None, port: int, *, browser: bool) -> None:
    from autograder.marking import serve

    named = [Assignment(course, each) for each in ([name] if name else assignment_names(course))]
    graded = [each for each in named if each.students() and releasing.is_released(each)]
    if not graded:
        raise CourseError(
            f"Nothing to mark yet. First run: mvncourse grade {name or 'ASSIGNMENT'} DOWNLOAD"
        )
    page = "/formgrader/gradebook"
    if len(graded) == 1:
        only = graded[0]
        page += f"/{only.name}"
        if len(only.notebooks) == 1:
            page += f"/{only.notebooks[0]}"

    def announce(address: str) -> None:
        say(f"Mark at {address}")
        say("Marks are saved as you go. Press Ctrl-C here when you are done.")
        if browser:
            webbrowser.open(address)

    serve(course, quote(page), port, announce)
    with exclusively(course):
        for assignment in graded:
            unmarked = sum(len(result.unmarked) for result in update_results(assignment).results)
            say(
                f"{assignment.name}: the feedback is up to date. Answers still to mark: {unmarked}."
            )
