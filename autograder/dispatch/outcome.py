"""From a job's result and its scores to what is kept of a grading: notes, flags and failures."""

import re
from collections.abc import Collection, Iterator, Mapping

from nbformat import NotebookNode

from ..common.flags import Flag
from ..course.assignment import Assignment
from ..course.cells import grade_id_of
from ..judge import verdict_of
from ..repair import RepairedNotebook
from ..results.facts import CellKey
from .jobs import JobResult


def flags_of_run(
    assignment: Assignment, student: str, result: JobResult, short: Collection[CellKey]
) -> Iterator[Flag]:
    """Yield a flag for each doubt that mattered. `short` has the tests that lack points."""
    for notebook, doubts in result.doubts.items():
        for doubt in doubts:
            if doubt.either_way or (notebook, doubt.grade_id) in short:
                question = assignment.question_label(notebook, doubt.grade_id)
                yield Flag(student, question, doubt.kind, doubt.message)


def flags_of_release(
    assignment: Assignment, student: str, repaired: Mapping[str, RepairedNotebook]
) -> Iterator[Flag]:
    message = (
        "This question was added after the release that the student worked on. Have them hand in "
        "again, mark it by hand, or give it 0 points."
    )
    for notebook, each in repaired.items():
        for grade_id in each.added:
            yield Flag(student, assignment.question_label(notebook, grade_id), "release", message)


def ways_of_failing(
    assignment: Assignment, notebooks: Mapping[str, NotebookNode], short: Collection[CellKey]
) -> dict[str, str]:
    """Return a line on how each test failed, unless its answer was left blank."""
    return {
        assignment.question_label(name, grade_id_of(cell)): way
        for name, notebook in notebooks.items()
        for cell in notebook.cells
        if (name, grade_id_of(cell)) in short and (way := _way_of_failing(cell))
    }


def _way_of_failing(test: NotebookNode) -> str:
    if verdict := verdict_of(test):
        for finding in verdict.findings:
            if finding.status == "wrong":
                exception = finding.shown.get("Exception", "").partition("\n")[0]
                # Each student has inputs of their own.
                message = re.sub(r"-?\d+\.\d+(e[-+]\d+)?", "…", finding.message)
                return (finding.mistake or exception or message)[:200]
        return ""
    for output in test.get("outputs", []):
        if output.output_type == "error":
            if output.ename == "NotImplementedError":
                return ""
            lines = [each.strip() for each in output.traceback[1:] if each.startswith("    ")]
            place = f", at `{lines[0]}`" if lines else ""
            return (f"{output.ename}: {output.evalue}".partition("\n")[0].rstrip(": ") + place)[
                :200
            ]
        if output.get("name") == "stderr":
            return f"it writes {output.text.strip()[:100]!r} to stderr"
    return ""
