"""Putting the scores into an LMS's own gradebook file."""

import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from ..common.errors import CourseError
from ..lms import read_gradebook, system_named
from ..lms.gradebook import GradebookFile, GradeColumn, parse_number
from ..lms.sheet import Sheet
from ..record.results import StudentResult
from .matching import match_rows


@dataclass
class FilledGradebook:
    """The new file, and a line for each student whose cell needs telling about."""

    column: GradeColumn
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
    """Fill the column named `column`, or else the one whose title holds `title`."""
    gradebook = read_gradebook(path)
    filled = FilledGradebook(_choose_column(gradebook, path, title, column))
    rows = match_rows(gradebook, results, aliases)
    if not any(rows.values()):
        advice = system_named(gradebook.lms).matching_advice
        raise CourseError(
            f"None of the {len(results)} submissions, such as {results[0].label}, matches a row "
            f"of {path}. Is it the gradebook of this course and assignment? {advice}".strip()
        )

    decimal_separator = _decimal_separator(gradebook.sheet)
    claims = Counter(position for positions in rows.values() for position in positions)
    why_kept = dict.fromkeys(range(len(gradebook.students)), "no submission.")
    for result in results:
        positions = rows[result.student]
        if len(positions) != 1 or claims[positions[0]] > 1:
            why_kept |= dict.fromkeys(positions, "it is not sure which submission is theirs.")
            filled.unmatched.append(f"{result.label}: {_why_unmatched(gradebook, positions)}")
            continue
        (position,) = positions
        cells = gradebook.students[position].cells
        old, score = cells[filled.column.position], _scaled_score(result, filled.column)
        if result.problem:
            why_kept[position] = f"not graded. {result.problem}"
        elif old.casefold() in ("ex", "excused"):
            why_kept[position] = "excused."
        else:
            del why_kept[position]
            filled.written.append(result)
            if parse_number(old) != score:
                new = f"{score:.2f}".rstrip("0").rstrip(".").replace(".", decimal_separator)
                gradebook.sheet.put(cells, filled.column.position, new)
                if old:
                    filled.replaced.append(f"{result.label}: {old} became {new}.")

    for position, reason in why_kept.items():
        student = gradebook.students[position]
        filled.kept.append(f"{student.key} {student.name}".strip() + f": {reason}")
    filled.content = gradebook.sheet.to_bytes()
    return filled


def _scaled_score(result: StudentResult, column: GradeColumn) -> float:
    scale = column.points / result.points if column.points and result.points else 1
    return round(result.score * scale, 2)


def _why_unmatched(gradebook: GradebookFile, positions: list[int]) -> str:
    keys = ", ".join(gradebook.students[position].key for position in positions)
    if len(positions) == 1:
        return f"another submission matches the row {keys} too."
    return f"matches several rows ({keys})." if positions else "matches no row."


def _choose_column(
    gradebook: GradebookFile, path: Path, title: str, name: str | None
) -> GradeColumn:
    system, found = system_named(gradebook.lms), _columns_named(gradebook, name or title)
    if not found and not name and system.exports_one_assignment:
        found = gradebook.columns
    if len(found) != 1:
        choices = ", ".join(repr(each.header) for each in found or gradebook.columns) or "none"
        raise CourseError(
            f"{path} has {len(found) or 'no'} columns of grades for {name or title!r}. "
            f"Choose one with --column. There are: {choices}."
        )
    (column,) = found
    if not column.takes_points:
        raise CourseError(
            f"The column {column.header!r} of {path} does not hold points. "
            "Set it to a score in the LMS, and export the gradebook again."
        )
    if column.points is None and system.place_of_points:
        raise CourseError(
            f"{path} does not say how many points {column.header!r} is out of. "
            f"Export it again, and keep its {system.place_of_points}."
        )
    return column


def _columns_named(gradebook: GradebookFile, name: str) -> list[GradeColumn]:
    """Return the best matches: by the whole header, by the title, or by words of the title."""
    wanted, columns = _words(name), gradebook.columns
    return (
        [each for each in columns if _words(each.header) == wanted]
        or [each for each in columns if _words(each.title) == wanted]
        or [each for each in columns if f" {wanted} " in f" {_words(each.title)} "]
    )


def _words(text: str) -> str:
    return " ".join(re.findall(r"[^\W_]+", text.casefold()))


def _decimal_separator(sheet: Sheet) -> str:
    """Return the file's decimal separator, or else the one that goes with its cell separator."""
    cells = (cell for row in sheet.rows for cell in row)
    seen = Counter(match[1] for cell in cells if (match := re.fullmatch(r"\d+([.,])\d\d?", cell)))
    usual = "," if sheet.separator == ";" else "."
    return max([usual, ",", "."], key=seen.__getitem__)
