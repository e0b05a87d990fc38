"""`mvncourse release`, `grade` and `undo`."""

from collections.abc import Callable
from contextlib import AbstractContextManager, closing
from functools import partial
from pathlib import Path

from autograder import release as releasing
from autograder.common.errors import CourseError
from autograder.course.assignment import Assignment, assignment_names
from autograder.course.folder import Course
from autograder.dispatch.batch import Batch
from autograder.dispatch.jobs import GradingContext
from autograder.dispatch.local import Pool, local_pool
from autograder.feedback import forget_intake, page_path, remember_intake, report_path
from autograder.intake import IntakeSummary, load_download, settle_submitted, undo_download
from autograder.record.reader import read_results
from autograder.record.results import ClassResults
from autograder.record.state import read_state, withhold_scores
from autograder.record.writer import Recorder
from autograder.run.fork_server import ForkServer

from .results import update_results
from .summary import show_class_results, show_intake
from .terminal import counted, say, say_list, short, with_progress


def exclusively(course: Course) -> AbstractContextManager[None]:
    return course.exclusive(lambda: say("Another mvncourse is at work on this course. Waiting."))


def assignments_with_work(course: Course) -> list[Assignment]:
    assignments = (Assignment(course, name) for name in assignment_names(course))
    return [each for each in assignments if each.students() and releasing.is_in_gradebook(each)]


def release(assignment: Assignment) -> None:
    with exclusively(assignment.course):
        changes: list[str] = []
        handout = releasing.release(assignment, changes.append)
        say(f"Released {assignment.name}. Hand out {short(handout)}")
        if releasing.works_alone(assignment):
            notebook = short(assignment.notebook_path("release"))
            say(f"or just the notebook, which works alone: {notebook}")
        for line in releasing.stray_notebooks(assignment):
            say(line)
        if not assignment.students():
            return
        say_list("For the work that is handed in:", changes)
        outdated = sum(result.is_outdated for result in update_results(assignment).results)
        say()
        if outdated:
            say(f"The scores of {counted(outdated, 'submission')} are held back until you run:")
            say(f"  {assignment.command('grade')}")
        else:
            say("No score or mark changes.")


def undo(assignment: Assignment) -> None:
    with exclusively(assignment.course):
        changed: set[str] = set()

        def withhold(student: str) -> None:
            changed.add(student)
            withhold_scores(assignment, student)

        download = undo_download(assignment, withhold)
        forget_intake(assignment)
        remaining = set(assignment.students())
        say(f"Took back {download.name}. To have it count again, load it again.")
        say_list("Back to an earlier attempt:", sorted(changed & remaining))
        say_list("Left with no submission:", sorted(changed - remaining))
        if not changed & remaining:
            update_results(assignment)
            return
    grade_download(assignment, None)


def grade(
    assignment: Assignment,
    download: Path | None,
    where: ForkServer | str,
    *,
    force: bool,
    is_partial: bool,
) -> None:
    """Grade with a fork server on this machine, or with the Dask scheduler at an address."""
    open_pool = (
        _cluster(where) if isinstance(where, str) else partial(local_pool, fork_server=where)
    )
    class_results = grade_download(
        assignment, download, open_pool, force=force, is_partial=is_partial
    )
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
    is_partial: bool = False,
) -> ClassResults:
    submitted = assignment.course.step_folders("submitted")
    if download and any(map(download.resolve().is_relative_to, submitted)):
        download = None  # it is where it belongs
    with exclusively(assignment.course):
        releasing.ensure_released(assignment, say)
        for line in releasing.stray_notebooks(assignment):
            say(line)
        with closing(Recorder(assignment)) as recorder:
            batch = Batch(assignment, recorder, partial(say, style="bold"))
            intake = _take_in(assignment, download, is_partial)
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
            before = _standing_scores(assignment, due)
            for _ in with_progress(batch.grade(due, open_pool), len(due), "Graded"):
                pass
        class_results = update_results(assignment)
    show_class_results(class_results, intake, before)
    return class_results


def _take_in(
    assignment: Assignment, download: Path | None, is_partial: bool
) -> IntakeSummary | None:
    withhold = partial(withhold_scores, assignment)
    if not download:
        settle_submitted(assignment, withhold)
        return None
    intake = load_download(assignment, download, withhold, is_partial=is_partial)
    remember_intake(assignment, intake)
    show_intake(intake)
    return intake


def _standing_scores(assignment: Assignment, students: list[str]) -> dict[str, float]:
    """Return the automatic scores that still count, though they are about to be made again."""
    if not any(read_state(assignment, student).fingerprint for student in students):
        return {}
    return {r.student: r.automatic_score for r in read_results(assignment) if not r.problem}


def _cluster(address: str) -> Callable[[GradingContext], AbstractContextManager[Pool]]:
    try:
        from autograder.dispatch.cluster import cluster_pool
    except ImportError:
        raise CourseError(
            "--scheduler needs Dask. Add the package distributed to mvncourse's environment: "
            "`--with distributed` for `uv tool install`, or `pipx inject mvncourse distributed`."
        ) from None
    return partial(cluster_pool, address=address)
