"""Deciding a question that has a check.

The code of its test cell is never run. Its only output is the one written below, so nothing that
the student's process prints, or fails to print, can earn a point.
"""

import hmac
from collections.abc import Callable, Mapping
from dataclasses import asdict, dataclass, field
from functools import cache, partial
from typing import Any

import numpy as np
from nbformat import NotebookNode, from_dict

from ..checking import Answers, Part, Question
from ..checking.display import verdict_html
from ..checking.hints.explaining import Explainer
from ..checking.hints.search import PastSearches
from ..checking.personal import data_for, normalize_student_id, typed_id
from ..checking.question import judge
from ..checking.verdict import Interrupted, Verdict

Ask = Callable[[dict[str, Any]], dict[str, Any]]


@dataclass
class Checks:
    """An assignment's checks, for one student."""

    questions: Mapping[str, Question]
    student: str
    key: bytes
    book_url: str
    personal_numbers: bool
    past_searches: PastSearches = field(default_factory=dict)
    other_ids: set[str] = field(default_factory=set)
    _unexplained: list[tuple[Verdict, Question, list[Part], Any]] = field(default_factory=list)

    def verdict(self, question: Question, points: float, ask: Ask) -> Verdict:
        def with_numbers_of(owner: str | None) -> Verdict:
            parts, given = question.parts(self._inputs(question)), data_for(owner, question.given)
            verdict = judge(
                parts,
                Answers(ask, given),
                points=points,
                section=question.section,
                book_url=self.book_url,
            )
            if verdict.score < points:
                self._unexplained.append((verdict, question, parts, given))
            return verdict

        if not (self.personal_numbers and question.given):
            return with_numbers_of(None)
        own = with_numbers_of(self.student)
        try:
            typed = typed_id(ask)
        except Interrupted:
            typed = ""
        is_wrong = any(finding.status == "wrong" for finding in own.findings)
        if normalize_student_id(typed) == normalize_student_id(self.student) or not (
            typed or is_wrong
        ):
            return own
        # Another id costs nothing by itself: whether it was borrowed is for the instructor to say.
        self.other_ids.add(typed)
        return max(with_numbers_of(typed), own, key=lambda each: each.score) if typed else own

    def explained(self, verdict: Verdict, explainer: Explainer) -> Verdict:
        """Return one of our verdicts with its hints."""
        for each, question, parts, given in self._unexplained:
            if each is verdict:
                fresh = cache(partial(question.parts, self._inputs(question, "/fresh")))
                return explainer.explained(verdict, parts, fresh, given)
        return verdict

    def _inputs(self, question: Question, purpose: str = "") -> np.random.Generator:
        # The same at every regrade, and no guide to anyone else's inputs.
        seed = hmac.digest(self.key, (question.name + purpose).encode(), "sha256")
        return np.random.default_rng(int.from_bytes(seed))


def verdict_of(cell: NotebookNode) -> Verdict | None:
    """Return the cell's stored verdict, or None unless it was judged by a check."""
    stored = [output.get("metadata", {}).get("verdict") for output in cell.get("outputs", [])]
    return Verdict.from_dict(stored[0]) if stored and stored[0] else None


def as_output(verdict: Verdict, count: int) -> NotebookNode:
    output: NotebookNode = from_dict(
        {
            "output_type": "execute_result",
            "execution_count": count,
            "data": {"text/plain": repr(verdict), "text/html": verdict_html(verdict)},
            "metadata": {"verdict": asdict(verdict)},
        }
    )
    return output
