"""Going through one notebook from the top, as Run All does."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import dropwhile, takewhile
from typing import Any

from nbformat import NotebookNode
from nbgrader.utils import compute_checksum

from ..checking import Question
from ..checking.hints.explaining import Explainer
from ..checking.practice import SUMMARY_CELL
from ..checking.verdict import Verdict
from ..common.statements import Dependencies
from ..course.cells import grade_id_of, is_answer, is_graded, nbgrader_metadata, tested_question
from ..repair import RepairedNotebook
from ..run.outputs import text_and_pictures
from ..run.session import Session, Trouble
from .checks import Checks, as_output
from .doubts import Doubt, GradedCell, doubts, in_light_of_saved_run


@dataclass
class _OpenQuestion:
    """A question that lacks points, and that a later cell may still answer."""

    question: Question
    cell: NotebookNode
    test: GradedCell
    verdict: Verdict
    cells_since: list[str] = field(default_factory=list)


class NotebookRun:
    """`stubs` are the released answer cells, which give way to an answer that is there already."""

    def __init__(
        self, repaired: RepairedNotebook, session: Session, checks: Checks, stubs: Sequence[str]
    ) -> None:
        self._repaired, self._session, self._checks, self._stubs = repaired, session, checks, stubs
        self._cells = [cell for cell in repaired.notebook.cells if cell.cell_type == "code"]
        self._tests: list[GradedCell] = []
        self._open: list[_OpenQuestion] = []
        self.notes: list[str] = []

    def fill_in(self, only: str | None = None) -> None:
        """Give the cells their outputs. With `only`, judge that question alone, and stop there."""
        ran: list[NotebookNode] = []
        for count, cell in enumerate(self._cells, start=1):
            cell.execution_count, cell.outputs = count, []
            self._note_dropped_code(cell)
            if question := self._checks.questions.get(tested_question(cell) or ""):
                if only in (None, question.name):
                    self._judge_later_answers()
                    self._judge(question, cell)
                    if only:
                        break
            elif self._is_to_be_run(cell):
                self._run(cell)
                ran.append(cell)
        self._judge_later_answers()
        self._add_hints()
        for cell in ran:  # only now, since a cell can update what an earlier one displays
            cell.outputs = text_and_pictures(cell.outputs)
            for result in (each for each in cell.outputs if "execution_count" in each):
                result.execution_count = cell.execution_count

    def doubts(self) -> list[Doubt]:
        if not any(trouble.may_be_ours for trouble in self._session.troubles):
            return []
        return [doubt for test in self._tests for doubt in doubts(test, self._dependencies)]

    @cached_property
    def _dependencies(self) -> Dependencies:
        return Dependencies(cell.source for cell in self._cells if not tested_question(cell))

    def _is_to_be_run(self, cell: NotebookNode) -> bool:
        # The summary is of the practice checks, which do not run here.
        is_summary = bool(self._checks.questions) and grade_id_of(cell) == SUMMARY_CELL
        # Tags come from the release, so this one is the instructor's.
        is_skipped = "skip-execution" in cell.metadata.get("tags", [])
        return bool(cell.source.strip()) and not is_summary and not is_skipped

    def _run(self, cell: NotebookNode) -> None:
        troubles, is_test = self._session.troubles, tested_question(cell) is not None
        forgiving = "nothing" if is_test else "everything" if self._checks.questions else "imports"
        start = len(troubles)
        cell.outputs = self._session.run(cell.source, forgiving, self._stubs)
        at_home = self._repaired.ran_at_home
        troubles[start:] = in_light_of_saved_run(troubles[start:], cell, at_home)
        if is_graded(cell):
            graded = GradedCell(grade_id_of(cell), "test" if is_test else "by hand", cell.source)
            graded.earlier, graded.own = troubles[:start], troubles[start:]
            graded.is_blank = self._is_blank(cell)
            self._tests.append(graded)
        for each in self._open:
            each.cells_since.append(cell.source)

    def _is_blank(self, graded: NotebookNode) -> bool:
        """Tell whether the answer to a graded cell is still the stub that was released."""
        if any(output.get("ename") == "NotImplementedError" for output in graded.outputs):
            return True
        if is_answer(graded):
            return _is_untouched(graded)
        above = reversed(self._cells[: graded.execution_count])
        since_last_test = takewhile(
            lambda cell: not tested_question(cell), dropwhile(tested_question, above)
        )
        answers = list(filter(is_answer, since_last_test))
        return bool(answers) and all(map(_is_untouched, answers))

    def _note_dropped_code(self, cell: NotebookNode) -> None:
        if source := self._repaired.dropped.get(grade_id_of(cell)):
            what = f"What was typed into the locked cell {grade_id_of(cell)} was not run"
            self._session.troubles.append(Trouble("guess", what, source))

    def _judge(self, question: Question, cell: NotebookNode) -> None:
        test = GradedCell(grade_id_of(cell), "check")
        self._tests.append(test)
        verdict = self._verdict(question, cell, test)
        cell.outputs = [as_output(verdict, cell.execution_count)]
        self._open.append(_OpenQuestion(question, cell, test, verdict))

    def _judge_later_answers(self) -> None:
        """Judge a question again if cells below its check have set what it depends on."""
        self._open = [each for each in self._open if each.verdict.score < each.verdict.points]
        for each in self._open:
            sources, each.cells_since = each.cells_since, []
            changed = {name for source in sources for name in self._dependencies.set_by(source)}
            if changed.isdisjoint(self._dependencies.behind(each.test.asked)):
                continue
            verdict = self._verdict(each.question, each.cell, each.test)
            was_blank = all(finding.status != "wrong" for finding in each.verdict.findings)
            if verdict.score > each.verdict.score:
                self.notes.append(
                    f"The answer to {each.question.name} counts, though it stands below its check."
                )
            if verdict.score > each.verdict.score or (
                was_blank and verdict.score == each.verdict.score
            ):
                each.verdict = verdict
                each.cell.outputs = [as_output(verdict, each.cell.execution_count)]

    def _add_hints(self) -> None:
        """Look for the wrong lines only now, when nothing that it runs can change a score."""
        checked = {name for test in self._tests for name in test.asked}
        explainer = Explainer(self._session.ask_in_passing, is_practice=False, checked=checked)
        explainer.past_searches = self._checks.past_searches
        for each in self._open:
            verdict = self._checks.explained(each.verdict, explainer)
            if verdict != each.verdict:
                each.cell.outputs = [as_output(verdict, each.cell.execution_count)]

    def _verdict(self, question: Question, cell: NotebookNode, test: GradedCell) -> Verdict:
        def ask(request: dict[str, Any]) -> dict[str, Any]:
            test.asked.add(request["name"])
            return self._session.ask(request)

        troubles = self._session.troubles
        test.earlier = list(troubles)
        verdict = self._checks.verdict(question, float(nbgrader_metadata(cell)["points"]), ask)
        test.own += troubles[len(test.earlier) :]
        return verdict


def _is_untouched(answer: NotebookNode) -> bool:
    return bool(nbgrader_metadata(answer).get("checksum") == compute_checksum(answer))
