"""Whose personal numbers a notebook was worked with."""

from collections.abc import Callable
from typing import Any

from ..assignment import Assignment
from ..checking.personal import normal_form, typed_id
from ..checking.verdict import Interrupted, Verdict


class Identity:
    """A typed id that is not the student's costs nothing by itself. It goes into `reports`."""

    def __init__(self, assignment: Assignment, student: str) -> None:
        self._assignment, self._student = assignment, student
        self.reports: list[str] = []

    def best_verdict(
        self,
        verdict_for: Callable[[str], Verdict],
        ask: Callable[[dict[str, Any]], dict[str, Any]],
    ) -> Verdict:
        own = verdict_for(self._student)
        try:
            typed = typed_id(ask)
        except Interrupted:
            typed = ""
        if normal_form(typed) == normal_form(self._student):
            return own
        if not typed:
            if any(finding.status == "wrong" for finding in own.findings):
                self._report(f"No id was typed, so the numbers of {self._student!r} were used.")
            return own
        self._report(
            f"The typed id {typed!r} {self._whose(typed)}. "
            "Answers that are right for its numbers were accepted."
        )
        return max(verdict_for(typed), own, key=lambda verdict: verdict.score)

    def _whose(self, typed: str) -> str:
        if normal_form(typed) in map(normal_form, self._assignment.students()):
            return "is another student's, and may be borrowed"
        return f"is not {self._student!r}, and may be mistyped or borrowed"

    def _report(self, line: str) -> None:
        if line not in self.reports:
            self.reports.append(line)
