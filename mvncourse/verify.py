"""`mvncourse verify`: a rehearsal in a scratch copy of the course, so no grade is touched."""

import shutil
import tempfile
from collections.abc import Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict
from pathlib import Path
from typing import Any

import nbformat
from nbformat import NotebookNode

from autograder.assignment import Assignment, assignment_names, tested_question
from autograder.batch import grade_all, scratch_session, worker_count
from autograder.course import Course
from autograder.errors import CourseError
from autograder.judge import run_and_judge, verdict_of
from autograder.release import release
from autograder.run.nursery import Nursery

from .leaks import leaks
from .synthetic import disagreement, filled_in, solutions, variant_code, variants, with_id
from .terminal import counted, say, with_progress

_NOT_COPIED = ("release", "submitted", "autograded", "feedback", "gradebook.db*", ".secret", ".git")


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
    copy = Course(folder)
    copy.config.CourseDirectory.pop("db_url", None)  # it may name the real gradebook
    return copy


def _only_limits(course: Course) -> str:
    return "".join(f"limits.{key} = {n}\n" for key, n in asdict(course.settings.limits).items())


def _claims(
    as_set: Course, standard: Course, name: str, real: Course
) -> Iterator[tuple[str, list[str]]]:
    """Each claim about the assignment, and what contradicts it."""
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
    yield "The solution earns everything", list(_misgraded(assignment, "solution"))
    yield "The untouched notebook earns nothing", list(_misgraded(assignment, "blank"))
    yield "The practice checks pass the solution", list(_failed_practice(assignment))
    wrong = sum("score" in variant or "mistake" in variant for variant in listed.values())
    yield (
        f"Each listed mistake is caught ({wrong}), and each right answer passes "
        f"({len(listed) - wrong})",
        _misjudged(rehearsal, listed),
    )


def _misgraded(assignment: Assignment, student: str) -> Iterator[str]:
    is_solution = student == "solution"
    assignment.folder("submitted", student).mkdir(parents=True)
    notebook = assignment.read("source" if is_solution else "release")
    nbformat.write(with_id(notebook, student), assignment.notebook_path("submitted", student))
    (outcome,) = grade_all(assignment, [student])
    if outcome.result.problem:
        yield outcome.result.problem
        return
    for cell in filter(tested_question, assignment.read("autograded", student).cells):
        verdict = verdict_of(cell)
        if verdict.score != (verdict.points if is_solution else 0):
            why = next((each.message for each in verdict.findings if each.message), "")
            earned = f"earns {verdict.score:g} of {verdict.points:g} points."
            yield f"{tested_question(cell)} {earned} {why if is_solution else ''}".strip()


def _failed_practice(assignment: Assignment) -> Iterator[str]:
    """Here the test cells really run, as they do in a student's Jupyter."""
    notebook = with_id(filled_in(assignment, solutions(assignment)), "solution")
    points = assignment.points(notebook)
    with Nursery() as nursery, scratch_session(assignment, nursery, {}) as session:
        for cell in (cell for cell in notebook.cells if cell.cell_type == "code"):
            outputs = session.run(cell.source)
            errors = [f"{o.ename}: {o.evalue}" for o in outputs if o.output_type == "error"]
            texts = [output.data.get("text/plain") for output in outputs if "data" in output]
            question = tested_question(cell)
            if errors:
                yield f"The cell {cell.source.partition(chr(10))[0]!r} raises {errors[0]}"
            elif question and texts != [repr(points[question])]:
                yield f'The test cell of {question} must be check("{question}"), and must pass.'


def _misjudged(assignment: Assignment, listed: Mapping[tuple[str, str], Any]) -> list[str]:
    model = solutions(assignment)

    def fault(key: tuple[str, str]) -> str | None:
        question = key[0]
        try:
            code = variant_code(listed[key], model[question])
        except ValueError as error:
            return f"{'.'.join(key)}: {error}."
        notebook = filled_in(assignment, model | {question: code})
        with scratch_session(assignment, nursery, {}) as session:
            run_and_judge(notebook, session, assignment, "synthetic", only=question)
        found = disagreement(listed[key], verdict_of(_test_cell(notebook, question)))
        return found and f"{'.'.join(key)} {found}"

    with ThreadPoolExecutor(worker_count()) as pool, Nursery() as nursery:
        found = with_progress(pool.map(fault, listed), len(listed), "Tried", log=False)
        return list(filter(None, found))


def _test_cell(notebook: NotebookNode, question: str) -> NotebookNode:
    cells: list[NotebookNode] = notebook.cells
    return next(cell for cell in cells if tested_question(cell) == question)
