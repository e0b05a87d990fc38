"""Flags that a marker has looked into and accepted. The score stands, and the flag is gone."""

from dataclasses import astuple, replace
from typing import Any

from sqlalchemy import select

from ..common.flags import Flag
from ..common.hashing import fingerprint
from ..course.assignment import Assignment
from .mark_log import DECISIONS, append, has_table
from .results import ClassResults, StudentResult


def flag_id(flag: Flag, result: StudentResult | None = None) -> str:
    """Return a hash of the flag and the work, so that another attempt raises it anew."""
    return fingerprint(repr([astuple(flag), result and result.work]))[:16]


def accepted_flags(connection: Any, assignment: Assignment) -> dict[str, Any]:
    """Return who accepted each flag and when, by the flag's id."""
    if not has_table(connection, DECISIONS):
        return {}
    query = select(DECISIONS).filter_by(assignment=assignment.name).order_by(DECISIONS.c.id)
    latest = {row.flag: row for row in connection.execute(query)}
    return {flag: row for flag, row in latest.items() if row.is_accepted}


def decide(
    connection: Any, assignment: Assignment, marker: str, flag: str, *, is_accepted: bool
) -> None:
    append(connection, DECISIONS, assignment.name, marker, flag=flag, is_accepted=is_accepted)


def without_accepted(assignment: Assignment, class_results: ClassResults) -> ClassResults:
    if not class_results.flags and not any(result.flags for result in class_results.results):
        return class_results
    with assignment.course.gradebook() as gradebook:
        accepted = accepted_flags(gradebook.db.connection(), assignment)
    results = [
        replace(result, flags=[f for f in result.flags if flag_id(f, result) not in accepted])
        for result in class_results.results
    ]
    flags = [flag for flag in class_results.flags if flag_id(flag) not in accepted]
    return replace(class_results, results=results, flags=flags)
