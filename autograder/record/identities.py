"""Giving each result its people, and the flags on who they are. A new roster needs no regrade."""

from collections.abc import Collection
from dataclasses import replace

from ..checking.personal import normalize_student_id
from ..common.flags import Flag
from ..course.assignment import Assignment
from ..people import Owners, People, find_owners, without_removed
from .results import StudentResult


def with_owners(
    assignment: Assignment, results: list[StudentResult], people: People
) -> list[StudentResult]:
    """Return the results with their owners, less those of students who have been removed."""
    owners = find_owners(assignment, {each.student: each.receipt for each in results}, people)
    kept = []
    for result in results:
        own = owners[result.student]
        staying = tuple(without_removed(assignment.course, own.people))
        if staying or not own.people:
            result.owners = replace(own, people=staying)
            kept.append(result)

    classmates = _all_ids(kept, people) if any(result.typed_ids for result in kept) else set()
    for result in kept:
        if result.owners.doubt:
            result.flags.append(Flag(result.student, "", "person", result.owners.doubt))
        for typed in result.typed_ids:
            if normalize_student_id(typed) not in result.ids or not typed:
                result.flags.append(_flag_of_typed_id(result, typed, classmates))
    return kept


def _all_ids(results: list[StudentResult], people: People) -> set[str]:
    return Owners(tuple(people.everyone)).ids.union(*(result.ids for result in results))


def _flag_of_typed_id(result: StudentResult, typed: str, classmates: Collection[str]) -> Flag:
    student = result.student
    if not typed:
        message = f"No id was typed, so the numbers of {student!r} were used."
        return Flag(student, "", "guess", message)
    whose = f"is not {student!r}, and may be mistyped or borrowed"
    if normalize_student_id(typed) in classmates:
        whose = "is another student's, and may be borrowed"
    message = f"The typed id {typed!r} {whose}. Answers that are right for it were accepted."
    if not result.owners.people:
        message += " With a roster, each of a student's own ids is known."
    return Flag(student, "", "guess", message)
