"""The grades as a CSV of our own."""

import csv
import io
from pathlib import Path

from ..common.flags import flag_lines
from ..common.storage import write_atomically
from ..course.assignment import Assignment
from ..course.cells import nbgrader_metadata
from ..record.results import ClassResults

_TOTALS = ("score", "max_score", "auto_score", "max_auto_score", "unmarked", "late_penalty")


def write_csv(assignment: Assignment, class_results: ClassResults, path: Path) -> None:
    """Write a row for each student. Work that could not be graded has empty scores, never a 0."""
    results = class_results.results
    recorded = {key for result in results for key in result.marks}
    in_order = [
        (notebook, nbgrader_metadata(cell).get("grade_id", ""))
        for notebook in assignment.notebooks
        for cell in assignment.read("source", ".", notebook).cells
    ]
    cells = [key for key in in_order if key in recorded] + sorted(recorded - set(in_order))
    titles = [assignment.question_label(*key) for key in cells]

    text = io.StringIO()
    table = csv.writer(text)
    table.writerow(["student", "name", *_TOTALS, *map(_as_text, titles), "note"])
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
        printed = ["" if number is None else f"{number:g}" for number in numbers]
        note = result.problem or " ".join(flag_lines(class_results.flags_on(result)))
        who = map(_as_text, [result.student, result.receipt.name])
        table.writerow([*who, *printed, _as_text(note)])
    # Excel needs a byte-order mark to read accents. Otherwise it would only trouble scripts.
    content = text.getvalue()
    write_atomically(path, content.encode("ascii" if content.isascii() else "utf-8-sig", "replace"))


def _as_text(value: str) -> str:
    """Keep a spreadsheet from reading the value as a formula, also one that splits at a `;`."""
    pieces = value.split(";")
    return ";".join(f"'{p}" if p.lstrip().startswith(("=", "+", "-", "@")) else p for p in pieces)
