"""`mvncourse verify`: a rehearsal in a scratch copy of the course, so no grade is touched."""

import shutil
import tempfile
from collections.abc import Iterator, Mapping
from copy import deepcopy
from dataclasses import replace
from pathlib import Path
from typing import Any

import nbformat
from nbformat import NotebookNode

from autograder.common.errors import CourseError
from autograder.course.assignment import Assignment, assignment_names
from autograder.course.cells import CHECK_SUFFIX, nbgrader_metadata, tested_question
from autograder.course.folder import Course
from autograder.dispatch.batch import Batch
from autograder.dispatch.context import make_context
from autograder.dispatch.jobs import Job
from autograder.dispatch.local import local_pool
from autograder.judge import verdict_of
from autograder.ledger import open_ledger, update_books
from autograder.marking.questions import rubric_faults
from autograder.release import release
from autograder.repair import RepairedNotebook

from .leaks import leaks
from .synthetic import (
    disagreement,
    filled_in,
    solutions,
    variant_code,
    variants,
    with_answers,
    with_id,
)
from .terminal import counted, say, with_progress

_NOT_COPIED = (
    "release",
    "submitted",
    "autograded",
    "feedback",
    "reports",
    "history",
    "gradebook.db*",
    ".secret",
    ".git",
)


def verify(course: Course, name: str | None) -> None:
    names = [Assignment(course, name).name] if name else assignment_names(course)
    if not names:
        raise CourseError(f"{course.folder} has no assignment. Add source/NAME/NAME.ipynb.")
    faults = 0
    with tempfile.TemporaryDirectory(prefix="mvncourse-") as scratch:
        as_set = _copy(course, Path(scratch, "as-set"))
        standard = as_set
        if course.settings.personal_numbers:  # the synthetic answers have the book's numbers
            standard = _copy(course, Path(scratch, "standard"), _only_limits(course))
        for each in names:
            say(each, style="bold")
            for claim, found in _claims(as_set, standard, each, course):
                say(f"  {'FAILED' if found else 'ok    '}  {claim}")
                for fault in found:
                    say(f"            {fault}")
                faults += len(found)
    if faults:
        raise CourseError(f"Found {counted(faults, 'fault')}, listed above. Do not release yet.")
    say("Ready to release.")


def _copy(course: Course, folder: Path, settings: str | None = None) -> Course:
    def ignore(place: str, names: list[str]) -> set[str]:
        at_the_top = Path(place) == course.folder
        return shutil.ignore_patterns(*_NOT_COPIED)(place, names) if at_the_top else set()

    shutil.copytree(course.folder, folder, ignore=ignore)
    if settings:
        (folder / "course.toml").write_text(settings, "utf-8")
    (folder / ".secret").write_text("Not a secret: the same course verifies the same way.", "utf-8")
    copy = Course(folder, course.program)
    # The configuration may name the real course and its gradebook, and may leave students out.
    for key in ("root", "db_url", "student_id", "student_id_exclude"):
        copy.config.CourseDirectory.pop(key, None)
    copy.config.Autograde.create_student = True
    lend = [
        str(path.relative_to(course.folder) if path.is_relative_to(course.folder) else path)
        for path in course.lent_folders
    ]
    copy.settings = replace(copy.settings, lend=tuple(lend))
    return copy


def _only_limits(course: Course) -> str:
    return (
        "".join(f"limits.{key} = {n}\n" for key, n in course.settings.limits.items())
        + "course.personal_numbers = false\n"
    )


def _claims(
    as_set: Course, standard: Course, name: str, real: Course
) -> Iterator[tuple[str, list[str]]]:
    """Yield each claim about the assignment, and what contradicts it."""
    try:
        assignment, rehearsal = Assignment(as_set, name), Assignment(standard, name)
        release(assignment)
        if standard is not as_set:
            release(rehearsal)
        listed = variants(rehearsal)
    except CourseError as error:
        message = str(error)
        for copy in (as_set, standard):
            message = message.replace(str(copy.folder), str(real.folder))
        yield "It can be released", [message]
        return
    yield "No solution text is in the release", leaks(assignment)
    yield "Each rubric can be read, and reaches full marks", rubric_faults(assignment)
    yield "The solution earns everything", list(_misgraded(assignment, "solution"))
    yield "The untouched notebook earns nothing", list(_misgraded(assignment, "blank"))
    if not assignment.has_checks:
        return
    yield "The practice checks pass the solution", list(_failed_practice(assignment))
    wrong = sum("score" in variant or "mistake" in variant for variant in listed.values())
    yield (
        f"Each listed mistake is caught ({wrong}), and each right answer passes "
        f"({len(listed) - wrong})",
        list(_misjudged(rehearsal, listed)),
    )


def _misgraded(assignment: Assignment, student: str) -> Iterator[str]:
    is_solution = student == "solution"
    assignment.folder("submitted", student).mkdir(parents=True)
    for name in assignment.notebooks:
        notebook = with_id(
            assignment.read("source" if is_solution else "release", ".", name), student
        )
        nbformat.write(notebook, assignment.notebook_path("submitted", student, name))
    with open_ledger(assignment.course) as ledger:
        (book,) = update_books(ledger, [assignment])
        list(Batch(book, lambda warning: None).grade([student], rehearse=False))
        book.rescore(student)
    result = book.results[student]
    if result.problem:
        yield result.problem
    for (name, cell), mark in result.marks.items():
        if not mark.written and mark.score != (mark.points if is_solution else 0):
            verdict = verdict_of(_cell(assignment.read("autograded", student, name), cell))
            why = next((f.message for f in verdict.findings if f.message), "") if verdict else ""
            question = cell.removesuffix(CHECK_SUFFIX)
            yield f"{question} earns {mark.score:g} of {mark.points:g} points. {why}".strip()


def _failed_practice(assignment: Assignment) -> Iterator[str]:
    """Really run the test cells, as a student's Jupyter does, and yield what fails."""
    notebook = with_id(filled_in(assignment, solutions(assignment)), "solution")
    points = assignment.points(notebook)
    with local_pool(replace(make_context(assignment), checks={})) as pool:
        pool.submit(_job(assignment, "solution", notebook)).result()
    for cell in (cell for cell in notebook.cells if cell.cell_type == "code"):
        errors = [f"{o.ename}: {o.evalue}" for o in cell.outputs if o.output_type == "error"]
        texts = [output.data.get("text/plain") for output in cell.outputs if "data" in output]
        question = tested_question(cell)
        if errors:
            yield f"The cell {cell.source.partition(chr(10))[0]!r} raises {errors[0]}"
        elif question and texts != [repr(points[question])]:
            yield f'The test cell of {question} must be check("{question}"), and must pass.'


def _misjudged(assignment: Assignment, listed: Mapping[tuple[str, str], Any]) -> Iterator[str]:
    model, release = solutions(assignment), assignment.read("release")
    running = {}
    with local_pool(make_context(assignment)) as pool:
        for (question, name), variant in listed.items():
            try:
                answers = model | {question: variant_code(variant, model[question])}
            except ValueError as error:
                yield f"{question}.{name}: {error}."
                continue
            notebook = with_answers(deepcopy(release), answers)
            running[question, name] = pool.submit(_job(assignment, name, notebook, question))
        for question, name in with_progress(list(running), len(running), "Tried", log=False):
            notebook = running[question, name].result().notebooks[assignment.name]
            verdict = verdict_of(_cell(notebook, question + CHECK_SUFFIX))
            if (
                fault := disagreement(listed[question, name], verdict)
                if verdict
                else "is not judged."
            ):
                yield f"{question}.{name} {fault}"


def _job(
    assignment: Assignment, student: str, notebook: NotebookNode, only: str | None = None
) -> Job:
    notebooks = {assignment.name: RepairedNotebook(notebook)}
    return Job(student, notebooks, {}, b"verify", assignment.folder("autograded", student), only)


def _cell(notebook: NotebookNode, grade_id: str) -> NotebookNode:
    cells: list[NotebookNode] = notebook.cells
    return next(cell for cell in cells if nbgrader_metadata(cell).get("grade_id") == grade_id)
