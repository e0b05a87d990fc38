"""A graded notebook, cut into its questions."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from nbformat import NotebookNode

from ..checking.display import verdict_html
from ..checking.verdict import Verdict
from ..course.assignment import Assignment
from ..course.cells import nbgrader_metadata, tested_question, titled_graded_cells
from ..judge import verdict_of
from ..record.autograded import read_autograded
from ..record.inert import as_written
from ..record.results import Mark, StudentResult


@dataclass(frozen=True)
class DisplayedCell:
    """A cell as a page shows it."""

    is_code: bool
    source: str
    outputs: list[NotebookNode]
    is_answer: bool


@dataclass
class QuestionFeedback:
    """A graded cell, with the student's cells since the one before it."""

    title: str
    mark: Mark
    cells: list[DisplayedCell] = field(default_factory=list)
    comments: list[str] = field(default_factory=list)
    verdict: Verdict | None = None
    #: What an ordinary nbgrader test printed or raised.
    test_outputs: list[NotebookNode] = field(default_factory=list)

    @property
    def verdict_html(self) -> str:
        return verdict_html(self.verdict) if self.verdict else ""

    @property
    def is_overridden(self) -> bool:
        return self.verdict is not None and self.verdict.score != self.mark.score


def read_questions(assignment: Assignment, result: StudentResult) -> list[QuestionFeedback]:
    questions: list[QuestionFeedback] = []
    for name in [] if result.problem else assignment.notebooks:
        prefix = f"{name}: " if len(assignment.notebooks) > 1 else ""
        if notebook := read_autograded(assignment, result.student, name):
            questions += _questions(notebook, name, prefix, result)
        else:
            missing = [(cell, mark) for (of, cell), mark in result.marks.items() if of == name]
            questions += [QuestionFeedback(prefix + cell, mark) for cell, mark in missing]
    return questions


def _questions(
    notebook: NotebookNode, name: str, prefix: str, result: StudentResult
) -> Iterator[QuestionFeedback]:
    titles = {
        nbgrader_metadata(cell).get("grade_id"): title
        for title, cell in titled_graded_cells(notebook)
    }
    cells: list[DisplayedCell] = []
    comments: list[str] = []
    for cell in notebook.cells:
        meta, is_code = nbgrader_metadata(cell), cell.cell_type == "code"
        key = (name, meta.get("grade_id", ""))
        if key in result.comments:
            comments.append(result.comments[key])
        if meta.get("solution") or (is_code and not meta and cell.source.strip()):
            cells.append(
                DisplayedCell(is_code, as_written(cell), cell.get("outputs", []), bool(meta))
            )
        if key in result.marks:
            title = prefix + titles.get(key[1], key[1])
            question = QuestionFeedback(title, result.marks[key], cells, comments, verdict_of(cell))
            if tested_question(cell) and not question.verdict:
                question.test_outputs = cell.outputs
            yield question
            cells, comments = [], []
