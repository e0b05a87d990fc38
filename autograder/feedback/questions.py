"""A graded notebook, cut into its questions."""

from dataclasses import dataclass, field

from nbformat import NotebookNode

from ..checking.display import verdict_html
from ..checking.verdict import Verdict
from ..course.assignment import Assignment
from ..course.cells import grade_id_of, is_answer, tested_question, titled_graded_cells
from ..judge import verdict_of
from ..record.autograded import read_autograded
from ..record.inert import as_written, is_students_prose
from ..record.pictures import documents_of, pictures_of
from ..results.facts import CellKey
from ..results.marks import Mark
from ..results.values import StudentResult


@dataclass(frozen=True)
class DisplayedCell:
    """A cell as a page shows it."""

    is_code: bool
    source: str
    outputs: list[NotebookNode]
    is_answer: bool
    #: Data addresses, by what the text calls them.
    pictures: dict[str, str] = field(default_factory=dict)
    #: Hashes of the files that were handed in with a written answer, by their names.
    documents: dict[str, str] = field(default_factory=dict)

    @classmethod
    def of(cls, cell: NotebookNode) -> "DisplayedCell":
        is_code, outputs = cell.cell_type == "code", cell.get("outputs", [])
        files = (pictures_of(cell), documents_of(cell))
        return cls(is_code, as_written(cell), outputs, is_answer(cell), *files)


@dataclass
class QuestionFeedback:
    """A graded cell, with the student's cells that belong to it."""

    key: CellKey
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


@dataclass(frozen=True)
class Outline:
    """A notebook's questions as they were released, wherever a student has moved their cells."""

    #: By the graded cell's id, in order.
    titles: dict[str, str]
    #: For each cell that nbgrader knows, the id of the graded cell that it leads up to.
    question_of: dict[str, str]


def read_outlines(assignment: Assignment) -> dict[str, Outline]:
    outlines = {}
    for name in assignment.notebooks:
        is_released = assignment.notebook_path("release", ".", name).exists()
        notebook = assignment.read("release" if is_released else "source", ".", name)
        titles = {grade_id_of(cell): title for title, cell in titled_graded_cells(notebook)}
        question_of, question = {}, ""
        for grade_id in filter(None, map(grade_id_of, reversed(notebook.cells))):
            question = grade_id if grade_id in titles else question
            question_of[grade_id] = question or next(reversed(titles), "")
        outlines[name] = Outline(titles, question_of)
    return outlines


def read_questions(
    assignment: Assignment, result: StudentResult, outlines: dict[str, Outline]
) -> list[QuestionFeedback]:
    questions: list[QuestionFeedback] = []
    if result.problem:
        return questions
    for name, outline in outlines.items():
        prefix = f"{name}: " if len(outlines) > 1 else ""
        marks = {cell: mark for (of, cell), mark in result.marks.items() if of == name}
        found = {
            cell: QuestionFeedback(
                (name, cell), prefix + outline.titles.get(cell, cell), marks[cell]
            )
            for cell in [*outline.titles, *marks]
            if cell in marks
        }
        comments = {cell: text for (of, cell), text in result.comments.items() if of == name}
        if notebook := read_autograded(assignment, result.student, name):
            _add_cells(notebook, outline, comments, found)
        questions += found.values()
    return questions


def _add_cells(
    notebook: NotebookNode,
    outline: Outline,
    comments: dict[str, str],
    questions: dict[str, QuestionFeedback],
) -> None:
    """Give each question its answers, and the student's own cells that follow any of its cells."""
    question = next(iter(questions.values()), None)
    for cell in notebook.cells:
        grade_id, is_code = grade_id_of(cell), cell.cell_type == "code"
        question = questions.get(outline.question_of.get(grade_id, grade_id), question)
        if question is None:
            return
        if grade_id in comments:
            question.comments.append(comments[grade_id])
        is_own = not grade_id and cell.source.strip() and (is_code or is_students_prose(cell))
        if is_answer(cell) or is_own:
            question.cells.append(DisplayedCell.of(cell))
        if grade_id in questions and tested_question(cell):
            question.verdict = verdict_of(cell)
            question.test_outputs = [] if question.verdict else cell.outputs
