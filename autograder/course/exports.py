"""Which grades were last exported, so that the instructor can be told when they have changed."""

from collections.abc import Mapping

from ..common.storage import read_json, write_json
from .assignment import Assignment

#: Each student's score and points, or None for one that has no score.
Grades = Mapping[str, list[float] | None]


def remember_export(assignment: Assignment, grades: Grades) -> None:
    assignment.course.start_history()
    write_json(assignment.history / "exported.json", grades)


def last_export(assignment: Assignment) -> Grades:
    return read_json(assignment.history / "exported.json")
