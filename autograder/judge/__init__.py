"""Judge: go through a notebook, running its cells out there and deciding each test in here.

The code of a test cell that has a check is never run. Its only output is the one written below, so
nothing that the student's process prints, or fails to print, can earn a point.
"""

import hmac
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field

import numpy as np
from nbformat import NotebookNode, from_dict

from ..checking import Answers, Question
from ..checking.display import verdict_html
from ..checking.personal import data_for, normalize_student_id, typed_id
from ..checking.practice import SUMMARY_CELL
from ..checking.question import judge
from ..checking.verdict import Interrupted, Verdict
from ..course.cells import nbgrader_metadata, tested_question
from ..run.session import Session


@dataclass
class Judge:
    questions: Mapping[str, Question]
    student: str
    key: bytes
    book_url: str
    personal_numbers: bool
    other_ids: set[str] = field(default_factory=set)

    def fill_in(self, notebook: NotebookNode, session: Session, only: str | None = None) -> None:
        """Give the notebook its outputs."""
        code_cells = [cell for cell in notebook.cells if cell.cell_type == "code"]
        for count, cell in enumerate(code_cells, start=1):
            cell.execution_count = count
            question = self.questions.get(tested_question(cell) or "")
            if question and only in (None, question.name):
                verdict = self._verdict(question, float(nbgrader_metadata(cell)["points"]), session)
                cell.outputs = [_as_output(verdict, count)]
                if only:
                    return
            elif not question and not self._is_summary(cell):
                cell.outputs = session.run(cell.source)

    def _is_summary(self, cell: NotebookNode) -> bool:
        """Tell whether the cell sums up the practice checks, which do not run here."""
        return bool(self.questions) and nbgrader_metadata(cell).get("grade_id") == SUMMARY_CELL

    def _verdict(self, question: Question, points: float, session: Session) -> Verdict:
        def with_numbers_of(owner: str | None) -> Verdict:
            # The same at every regrade, and no guide to anyone else's inputs.
            seed = hmac.digest(self.key, question.name.encode(), "sha256")
            parts = question.parts(np.random.default_rng(int.from_bytes(seed)))
            answers = Answers(session.ask, data_for(owner, question.given))
            return judge(
                parts, answers, points=points, section=question.section, book_url=self.book_url
            )

        if not (self.personal_numbers and question.given):
            return with_numbers_of(None)
        own = with_numbers_of(self.student)
        try:
            typed = typed_id(session.ask)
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


def verdict_of(cell: NotebookNode) -> Verdict | None:
    """Return the cell's stored verdict, or None unless it was judged by a check."""
    stored = [output.get("metadata", {}).get("verdict") for output in cell.get("outputs", [])]
    return Verdict.from_dict(stored[0]) if stored and stored[0] else None


def _as_output(verdict: Verdict, count: int) -> NotebookNode:
    output: NotebookNode = from_dict(
        {
            "output_type": "execute_result",
            "execution_count": count,
            "data": {"text/plain": repr(verdict), "text/html": verdict_html(verdict)},
            "metadata": {"verdict": asdict(verdict)},
        }
    )
    return output
