"""Putting the scores into an LMS's own gradebook file."""

import re
from collections import defaultdict
from dataclasses import dataclass, field

from ..common.errors import CourseError
from ..lms import system_named
from ..lms.gradebook import GradebookFile, GradeColumn, StudentRow, parse_number
from ..people import ClassList, People, Person
from ..results.values import StudentResult


@dataclass
class FilledColumn:
    """A line for each student whose cell needs telling about."""

    column: GradeColumn
    #: A group's result is here once for each member.
    written: list[StudentResult] = field(default_factory=list)
    #: The keys of the people whose cells have their score.
    people: set[int] = field(default_factory=set)
    replaced: list[str] = field(default_factory=list)
    capped: list[str] = field(default_factory=list)
    kept: list[str] = field(default_factory=list)
    unmatched: list[str] = field(default_factory=list)


def fill_in(
    gradebook: GradebookFile,
    file: ClassList,
    people: People,
    column: GradeColumn,
    results: list[StudentResult],
) -> FilledColumn:
    """Fill the column. `file` is the gradebook's rows as the people have learned them."""
    if column.refusal:
        raise CourseError(f"The column {column.header!r} of {file.name} {column.refusal}")
    students = {id(student.person): student for student in gradebook.students}
    filled, why_kept = FilledColumn(column), dict.fromkeys(students, "no submission.")

    rows_by_person = defaultdict(list)
    for student, listed in zip(gradebook.students, file.rows, strict=True):
        rows_by_person[people.of(listed.alias)].append(student)

    def rows_of(person: Person, result: StudentResult) -> list[StudentRow]:
        return [row for row in rows_by_person[person] if _may_take(row, person, result, gradebook)]

    for result in results:
        owners = result.owners
        in_doubt = [row for person in owners.in_doubt for row in rows_of(person, result)]
        for row in in_doubt:
            if id(row.person) in why_kept:
                why_kept[id(row.person)] = "it is not sure which submission is theirs."
        if not owners.people:
            filled.unmatched.append(f"{result.label}: {owners.doubt or 'matches no row.'}")
        for person in owners.people:
            who = f"{person.label}, in {result.label}" if owners.group else result.label
            if not (rows := rows_of(person, result)):
                filled.unmatched.append(f"{who}: matches no row.")
            for row in rows:
                if reason := _fill_cell(gradebook, row, result, who, filled):
                    why_kept[id(row.person)] = reason
                else:
                    del why_kept[id(row.person)]
                    filled.people.add(person.key)

    if set(why_kept.values()) <= {"no submission."} and len(why_kept) == len(students):
        advice = system_named(gradebook.lms).matching_advice
        raise CourseError(
            f"None of the {len(results)} submissions, such as {results[0].label}, matches a row "
            f"of {file.name}. Is it the gradebook of this course and assignment? {advice}".strip()
        )
    filled.kept = [f"{students[row].label}: {reason}" for row, reason in why_kept.items()]
    return filled


def _may_take(
    row: StudentRow, person: Person, result: StudentResult, gradebook: GradebookFile
) -> bool:
    """Keep grades out of the worksheet of another assignment, which has the same people."""
    if not gradebook.is_worksheet or result.receipt.lms != gradebook.lms or result.owners.group:
        return True
    return row.person.key == result.lms_id or bool(person.stated_ids)


def _fill_cell(
    gradebook: GradebookFile, row: StudentRow, result: StudentResult, who: str, filled: FilledColumn
) -> str:
    """Write the score, or return why the cell stays as it is."""
    column = filled.column
    old = row.cells[column.position]
    if result.problem:
        return f"not graded. {result.problem}"
    if old.casefold() in ("ex", "excused"):
        return "excused."
    scale = column.points / result.points if column.points and result.points else 1
    score = round(result.score * scale, 2)
    if column.is_capped and column.points and score > column.points:
        filled.capped.append(f"{who}: {score:g} became {column.points:g}.")
        score = column.points
    filled.written.append(result)
    if parse_number(old) != score:
        new = gradebook.sheet.put(row.cells, column.position, score)
        if old not in ("", "-"):
            filled.replaced.append(f"{who}: {old} became {new}.")
    return ""


def choose_column(
    gradebook: GradebookFile, file_name: str, title: str, name: str | None
) -> GradeColumn:
    """Return the column called `name`, or else the one whose title holds `title`."""
    found = columns_for(gradebook, name or title)
    if not found and not name and gradebook.is_worksheet:
        found = gradebook.columns
    if len(found) != 1:
        choices = ", ".join(repr(each.header) for each in found or gradebook.columns) or "none"
        raise CourseError(
            f"{file_name} has {len(found) or 'no'} columns of grades for {name or title!r}. "
            f"Choose one with --column. There are: {choices}."
        )
    return found[0]


def columns_for(gradebook: GradebookFile, name: str) -> list[GradeColumn]:
    """Return the best matches: by the whole header, by the title, or by words of the title."""
    wanted, columns = _words(name), gradebook.columns
    return (
        [each for each in columns if _words(each.header) == wanted]
        or [each for each in columns if _words(each.title) == wanted]
        or [each for each in columns if f" {wanted} " in f" {_words(each.title)} "]
    )


def _words(text: str) -> str:
    return " ".join(re.findall(r"[^\W_]+", text.casefold()))
