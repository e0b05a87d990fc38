"""`mvncourse release`, `grade` and `undo`."""

from collections.abc import Callable
from contextlib import AbstractContextManager
from functools import partial
from pathlib import Path

from autograder import release as releasing
from autograder.common.errors import CourseError
from autograder.course.assignment import Assignment
from autograder.dispatch.batch import Batch
from autograder.dispatch.jobs import GradingContext
from autograder.dispatch.local import Pool, local_pool
from autograder.feedback import (
    forget_intake,
    page_path,
    remember_intake,
    report_path,
    write_feedback,
)
from autograder.intake import IntakeSummary, finish_taking_back, load_download, take_back_download
from autograder.ledger import AssignmentBook, take_in, update_books, write_out
from autograder.results.facts import DownloadState, Grading, GradingState
from autograder.results.values import ClassResults, Status
from autograder.run.fork_server import ForkServer

from .bookkeeping import refresh_feedback, tell_consequences, working_on
from .summary import show_class_results, show_intake
from .terminal import counted, say, say_list, short, with_progress

OpenPool = Callable[[GradingContext], AbstractContextManager[Pool]]


def release(assignment: Assignment) -> None:
    with working_on(assignment.course) as ledger:
        changes: list[str] = []
        handout = releasing.release_in(ledger, assignment, changes.append)
        say(f"Released {assignment.name}. Hand out {short(handout)}")
        if releasing.works_alone(assignment):
            notebook = short(assignment.notebook_path("release"))
            say(f"or just the notebook, which works alone: {notebook}")
        for line in releasing.stray_notebooks(assignment):
            say(line)
        (book,) = update_books(ledger, [assignment])
        if not book.results:
            return
        say_list("For the work that is handed in:", changes)
        refresh_feedback([book])
        results = book.results.values()
        say()
        if outdated := sum(result.status is Status.OUTDATED for result in results):
            say(f"The scores of {counted(outdated, 'submission')} are held back until you run:")
            say(f"  {assignment.command('grade')}")
        elif any(each.checks not in ("", book.facts.checks) for each in _gradings(book).values()):
            say("The checks have changed. The scores are flagged until you run:")
            say(f"  {assignment.command('grade')}")
        else:
            say("No score or mark changes.")
        tell_consequences(ledger, [book])


def undo(assignment: Assignment) -> None:
    with working_on(assignment.course) as ledger:
        book = take_in(ledger, assignment)
        _require_secret(book)
        book.work_out()
        before = {student: result.work for student, result in book.results.items()}
        download = take_back_download(book)
        write_out(book)
        forget_intake(assignment)
        if download.state is DownloadState.UNDOING:
            say(f"The last undo was stopped. This one finishes taking back {download.name}.")
        else:
            say(f"Took back {download.name}. To have it count again, load it again.")
        now = {student: result.work for student, result in book.results.items()}
        changed = sorted(student for student in now if now[student] != before.get(student))
        say_list("Back to an earlier attempt:", changed)
        say_list("Left with no submission:", sorted(before.keys() - now.keys()))
        _grade_what_is_due(book, None, local_pool, force=False)
        finish_taking_back(book)
        ledger.commit()


def grade(
    assignment: Assignment,
    download: Path | None,
    where: ForkServer | str,
    *,
    force: bool,
    is_partial: bool,
    student: str = "",
) -> None:
    """Grade with a fork server on this machine, or with the Dask scheduler at an address."""
    open_pool = (
        _cluster(where) if isinstance(where, str) else partial(local_pool, fork_server=where)
    )
    class_results = grade_download(
        assignment, download, open_pool, force=force, is_partial=is_partial, student=student
    )
    say()
    say(f"Report:   {short(report_path(assignment))}")
    say(f"Feedback: {short(page_path(assignment, '<student>'))}")
    next_steps = f"{assignment.command('export')} --out grades.csv"
    if any(mark.needs_marking for each in class_results.results for mark in each.marks.values()):
        next_steps = f"{assignment.command('mark')}, then {next_steps}"
    say(f"Next: {next_steps}")


def grade_download(
    assignment: Assignment,
    download: Path | None,
    open_pool: OpenPool | None = None,
    *,
    force: bool = False,
    is_partial: bool = False,
    student: str = "",
) -> ClassResults:
    submitted = assignment.course.step_folders("submitted")
    if download and not student and any(map(download.resolve().is_relative_to, submitted)):
        download = None  # it is where it belongs
    with working_on(assignment.course) as ledger:
        releasing.ensure_released(ledger, assignment, say)
        for line in releasing.stray_notebooks(assignment):
            say(line)
        book, intake = take_in(ledger, assignment), None
        if not force:
            _require_secret(book)
        if download:
            intake = load_download(book, download, is_partial=is_partial, student=student)
            remember_intake(assignment, intake)
            show_intake(intake)
        else:
            write_out(book)
        if not book.results:
            raise CourseError(
                f"Nobody has submitted {assignment.name} yet. Give a zip or folder of "
                f"notebooks: mvncourse grade {assignment.name} DOWNLOAD"
            )
        if not assignment.has_checks:
            say("The tests of this assignment run in the student's process, as in nbgrader.")
        force = force or assignment.course.autograde.force
        return _grade_what_is_due(book, intake, open_pool or local_pool, force=force)


def _grade_what_is_due(
    book: AssignmentBook, intake: IntakeSummary | None, open_pool: OpenPool, *, force: bool
) -> ClassResults:
    batch, before = Batch(book, partial(say, style="bold")), _gradings(book)
    due = batch.students_to_grade(force=force)
    if unchanged := len(book.results) - len(due):
        say(f"Unchanged since they were graded: {counted(unchanged, 'submission')}.")
    for _ in with_progress(batch.grade(due, open_pool), len(due), "Graded"):
        pass
    write_out(book)
    class_results = book.class_results()
    write_feedback(book.assignment, class_results)
    moved = [
        f"{book.results[student].label}: "
        f"{_automatic(before[student]):g} became {_automatic(now):g}."
        for student, now in _gradings(book).items()
        if student in before and _automatic(before[student]) != _automatic(now)
    ]
    show_class_results(class_results, intake, moved)
    tell_consequences(book.ledger, [book])
    return class_results


def _gradings(book: AssignmentBook) -> dict[str, Grading]:
    """Return the grading of each student's work that has scores, though they may be held back."""
    found = ((s, book.facts.gradings.get((s, each.work))) for s, each in book.results.items())
    return {s: each for s, each in found if each and each.state is GradingState.GRADED}


def _automatic(grading: Grading) -> float:
    return round(sum(filter(None, grading.scores.values())), 6)


def _require_secret(book: AssignmentBook) -> None:
    """Refuse to draw new inputs unasked, for a class that was graded on others."""
    assignment = book.assignment
    was_used = assignment.has_checks and any(each.inputs for each in book.facts.gradings.values())
    if was_used and not assignment.course.secret_file.exists():
        raise CourseError(
            f"{assignment.course.secret_file} is missing, and the checks draw their inputs from "
            "it. Restore it, or grade everyone on new inputs with: "
            f"{assignment.command('grade')} --force"
        )


def _cluster(address: str) -> OpenPool:
    try:
        from autograder.dispatch.cluster import cluster_pool
    except ImportError:
        raise CourseError(
            "--scheduler needs Dask. Add the package distributed to mvncourse's environment: "
            "`--with distributed` for `uv tool install`, or `pipx inject mvncourse distributed`."
        ) from None
    return partial(cluster_pool, address=address)
