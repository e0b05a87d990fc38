"""Export: the grades as plain CSV."""

import csv
import io
from pathlib import Path

from ..assignment import CHECK_SUFFIX, Assignment, role
from ..record import Result
from ..storage import write_whole

_TOTALS = ("score", "max_score", "auto_score", "max_auto_score", "unmarked")


def write_csv(assignment: Assignment, results: list[Result], path: Path) -> None:
    """One row a student. Work that could not be graded has empty scores, never a 0."""
    recorded = {name for result in results for name in result.marks}
    in_order = [role(cell).get("grade_id") for cell in assignment.read("source").cells]
    cells = [name for name in in_order if name in recorded] + sorted(recorded - set(in_order))

    text = io.StringIO()
    table = csv.writer(text)
    table.writerow(["student", *_TOTALS, *(c.removesuffix(CHECK_SUFFIX) for c in cells), "note"])
    for result in results:
        numbers: list[float | None] = [None] * (len(_TOTALS) + len(cells))
        if not result.problem:
            numbers = [
                result.score,
                result.points,
                result.automatic_score,
                result.automatic_points,
                len(result.unmarked),
                *(result.marks[name].score for name in cells),
            ]
        printed = ["" if number is None else f"{number:g}" for number in numbers]
        note = result.problem or " ".join(result.attention)
        table.writerow([_as_text(result.student), *printed, _as_text(note)])
    # Excel needs a byte-order mark to read accents. Otherwise it would only trouble scripts.
    content = text.getvalue()
    write_whole(path, content.encode("ascii" if content.isascii() else "utf-8-sig", "replace"))


def _as_text(value: str) -> str:
    """Keep a spreadsheet from reading the value as a formula."""
    return f"'{value}" if value.lstrip().startswith(("=", "+", "-", "@")) else value
