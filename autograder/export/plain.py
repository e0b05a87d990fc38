"""The grades of one assignment, as a table of our own."""

from pathlib import Path

from ..common.flags import flag_lines
from ..course.assignment import Assignment
from ..course.cells import nbgrader_metadata
from ..results.values import ClassResults
from .table import Value, write_table

_TOTALS = ("score", "max_score", "auto_score", "max_auto_score", "unmarked", "late_penalty")


def write_csv(assignment: Assignment, class_results: ClassResults, path: Path) -> None:
    """Write a row for each student. Work that could not be graded has empty scores, never a 0."""
    results = class_results.results
    recorded = {key for result in results for key in result.marks}
    in_order = [
        (notebook, nbgrader_metadata(cell).get("grade_id", ""))
        for notebook in assignment.notebooks
        for cell in assignment.read_source(notebook).cells
    ]
    cells = [key for key in in_order if key in recorded] + sorted(recorded - set(in_order))
    titles = [assignment.question_label(*key) for key in cells]

    rows: list[list[Value]] = [["student", "name", *_TOTALS, *titles, "note"]]
    for result in results:
        numbers: list[float | None] = [None] * (len(_TOTALS) + len(cells))
        if not result.problem:
            numbers = [
                result.score,
                result.points,
                result.automatic_score,
                result.automatic_points,
                len(result.unmarked),
                result.penalty,
                *(result.marks[key].score for key in cells),
            ]
        note = result.problem or " ".join(flag_lines(class_results.flags_on(result)))
        people = result.owners.people
        if result.owners.group and people:
            rows += ([person.id, person.name, *numbers, note] for person in people)
        else:
            name = result.receipt.name or (people[0].name if people else "")
            rows.append([result.student, name, *numbers, note])
    write_table(path, rows)
