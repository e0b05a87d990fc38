"""What a notebook's last cell shows."""

from dataclasses import dataclass
from html import escape

from .verdict import Verdict


@dataclass(frozen=True)
class SummaryRow:
    """A graded cell. `question` is None for a written answer."""

    title: str
    points: float
    question: str | None
    verdict: Verdict | None

    @property
    def score(self) -> float:
        return self.verdict.score if self.verdict else 0

    def cells(self) -> list[str]:
        if self.question is None:
            return [
                self.title,
                f"up to {self.points:g}",
                "✎ not checked here: see that you have written it",
            ]
        return [self.title, f"{self.score:g} of {self.points:g}", self._state()]

    def _state(self) -> str:
        if self.verdict is None:
            return "○ its check has not been run"
        statuses = {finding.status for finding in self.verdict.findings}
        if "wrong" in statuses:
            named = [finding.mistake for finding in self.verdict.findings if finding.mistake]
            return f"✗ {named[0] if named else 'see its check'}"
        if "unanswered" in statuses:
            return "○ partly answered" if "passed" in statuses else "○ not answered yet"
        return "✓ passes"


@dataclass(frozen=True)
class Summary:
    rows: list[SummaryRow]
    notebook: str

    def __repr__(self) -> str:
        lines = [": ".join(row.cells()) for row in self.rows]
        return "\n".join([self._total(), *lines, self._next_step()])

    def _repr_html_(self) -> str:
        cell = '<td style="text-align: left">{}</td>'.format
        rows = ("".join(cell(escape(text)) for text in row.cells()) for row in self.rows)
        table = "".join(f"<tr>{row}</tr>" for row in rows)
        return (
            f'<div class="summary"><p><strong>{self._total()}</strong></p>'
            f"<table>{table}</table><p>{escape(self._next_step())}</p></div>"
        )

    def _total(self) -> str:
        checked = [row for row in self.rows if row.question]
        score, points = sum(r.score for r in checked), sum(r.points for r in checked)
        return f"{score:g} of {points:g} automatic points, as the checks last ran."

    def _next_step(self) -> str:
        return f"Save, and hand in this one file: {self.notebook}"
