"""Putting the scores into an LMS's own gradebook file."""

import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from ..common.errors import CourseError
from ..intake.lms import BRIGHTSPACE, CANVAS, MOODLE
from ..record import StudentResult
from .gradebooks import GradebookFile, GradeColumn, number, read_gradebook
from .matching import key_of, match_rows, name_of

_POINTS_ARE_IN = {CANVAS: "row Points Possible", MOODLE: "column Maximum Grade"}


@dataclass
class FilledGradebook:
    """The new file, and a line for each student whose cell needs telling about."""

    lms: str
    item: GradeColumn
    content: bytes = b""
    written: list[StudentResult] = field(default_factory=list)
    replaced: list[str] = field(default_factory=list)
    kept: list[str] = field(default_factory=list)
    unmatched: list[str] = field(default_factory=list)


def fill_in(
    path: Path,
    results: list[StudentResult],
    title: str,
    column: str | None,
    aliases: Mapping[str, str],
) -> FilledGradebook:
    gradebook = read_gradebook(path)
    item = _choose_item(gradebook, path, title, column)
    filled, mark = FilledGradebook(gradebook.lms, item), _decimal_separator(gradebook)
    rows = match_rows(gradebook, results, aliases)
    claims = Counter(position for positions in rows.values() for position in positions)
    reasons = dict.fromkeys(range(len(gradebook.students)), "no submission.")

    for result in results:
        positions = rows[result.student]
        if len(positions) != 1 or claims[positions[0]] > 1:
            reasons |= dict.fromkeys(positions, "it is not sure which submission is theirs.")
            filled.unmatched.append(f"{result.label}: {_doubt(gradebook, positions)}")
            continue
        row = gradebook.students[positions[0]]
        old = row[item.column]
        if result.problem or old.casefold() in ("ex", "excused"):
            reasons[positions[0]] = (
                f"not graded. {result.problem}" if result.problem else "excused."
            )
            continue
        del reasons[positions[0]]
        scale = item.points / result.points if item.points and result.points else 1
        score = round(result.score * scale, 2)
        filled.written.append(result)
        if number(old) != score:
            new = f"{score:.2f}".rstrip("0").rstrip(".").replace(".", mark)
            gradebook.sheet.put(row, item.column, new)
            filled.replaced += [f"{result.label}: {old} became {new}."] * bool(old)

    for position, reason in reasons.items():
        row = gradebook.students[position]
        filled.kept.append(
            f"{key_of(gradebook, row)} {name_of(gradebook, row)}".strip() + f": {reason}"
        )
    if not any(rows.values()):
        names = " Export it with first and last names." * (gradebook.lms == BRIGHTSPACE)
        raise CourseError(
            f"None of the {len(results)} submissions, such as {results[0].label}, matches a row "
            f"of {path}. Is it the gradebook of this course and assignment?{names}"
        )
    filled.content = gradebook.sheet.to_bytes()
    return filled


def _doubt(gradebook: GradebookFile, positions: list[int]) -> str:
    keys = ", ".join(key_of(gradebook, gradebook.students[position]) for position in positions)
    if len(positions) == 1:
        return f"another submission matches the row {keys} too."
    return f"matches several rows ({keys})." if positions else "matches no row."


def _choose_item(
    gradebook: GradebookFile, path: Path, title: str, column: str | None
) -> GradeColumn:
    wanted = _words(column or title)
    tests = [
        lambda item: _words(item.header) == wanted,
        lambda item: _words(item.title) == wanted,
        lambda item: f" {wanted} " in f" {_words(item.title)} ",
        lambda item: gradebook.lms == MOODLE and not column,  # a worksheet is of one assignment
    ]
    found = next(filter(None, (list(filter(test, gradebook.items)) for test in tests)), [])
    if len(found) != 1:
        choices = ", ".join(repr(item.header) for item in found or gradebook.items) or "none"
        raise CourseError(
            f"{path} has {len(found) or 'no'} columns of grades for {column or title!r}. "
            f"Choose one with --column. There are: {choices}."
        )
    if not found[0].takes_points:
        raise CourseError(
            f"The column {found[0].header!r} of {path} does not hold points. "
            "Set it to a score in the LMS, and export the gradebook again."
        )
    if found[0].points is None and gradebook.lms in _POINTS_ARE_IN:
        raise CourseError(
            f"{path} does not say how many points {found[0].header!r} is out of. "
            f"Export it again, and keep its {_POINTS_ARE_IN[gradebook.lms]}."
        )
    return found[0]


def _words(text: str) -> str:
    return " ".join(re.findall(r"[^\W_]+", text.casefold()))


def _decimal_separator(gradebook: GradebookFile) -> str:
    """That of the numbers in the file. If it has none, the one that goes with its separator."""
    cells = (cell for row in gradebook.sheet.rows for cell in row)
    marks = Counter(match[1] for cell in cells if (match := re.fullmatch(r"\d+([.,])\d\d?", cell)))
    usual = "," if gradebook.sheet.separator == ";" else "."
    return max([usual, ",", "."], key=marks.__getitem__)
