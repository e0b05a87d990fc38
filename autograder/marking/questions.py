"""What a marker needs to know of each graded cell: its prompt, its model answer and its rubric."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

from nbformat import NotebookNode

from ..course.assignment import Assignment
from ..course.cells import CHECK_SUFFIX, grade_id_of, is_answer, is_graded, is_personal
from ..course.folder import Step
from ..course.releases import contents_of
from ..course.rubrics import Rubric, parse_rubric, rubric_fault, split_rubric
from ..feedback.prose import macro_definitions
from ..feedback.questions import DisplayedCell, Outline
from ..record.pictures import embed_picture_files
from ..results import facts
from ..results.facts import CellKey

_DELIMITER = re.compile(r"(?m)^.*\b(?:BEGIN|END) (?:SOLUTION|MARK SCHEME)\b.*\n?")
_MARK_SCHEME = re.compile(r"(?s)BEGIN MARK SCHEME[^\n]*\n(.*?)[^\n]*END MARK SCHEME")


@dataclass(frozen=True)
class Question:
    key: CellKey
    #: As the flags and the CSV call it.
    label: str
    title: str
    points: float
    is_written: bool
    #: A task has no cell for its answer, which may be anywhere or on paper.
    is_task: bool
    prompt: list[DisplayedCell]
    model_answer: list[DisplayedCell]
    #: As the source notebook has it now.
    rubric: Rubric
    #: What the source says under the rubric's heading that is no item.
    remarks: list[str]
    #: The formulas of its notebook that define macros.
    macros: list[str]
    #: The tests whose code it goes with.
    tests: tuple[CellKey, ...] = ()

    @property
    def id(self) -> str:
        return "/".join(self.key)


def read_marking_questions(
    assignment: Assignment, released: dict[CellKey, facts.Question], outlines: dict[str, Outline]
) -> dict[str, Question]:
    """Return the questions by their ids, in the order of the notebooks."""
    questions: dict[str, Question] = {}
    for name, outline in outlines.items():
        graded = {
            cell: each
            for (of, cell), each in released.items()
            if of == name and each.points is not None
        }
        found = list(_questions_in(assignment, name, graded, outline))
        questions |= {each.id: replace(each, tests=_tests_of(each, found)) for each in found}
    return questions


def rubric_faults(assignment: Assignment) -> list[str]:
    """Return what is amiss with the rubrics in the source notebooks."""
    faults = []
    for name in assignment.notebooks:
        for cell in filter(is_graded, assignment.read_source(name).cells):
            if text := split_rubric(cell.source)[1]:
                rubric, _ = parse_rubric(text, cell.metadata.nbgrader.points)
                fault = rubric_fault(rubric)
                if rubric.items[0].is_level:
                    fault = "No line of the rubric starts with its points, as `- 0.5: Text` does."
                faults += [f"{grade_id_of(cell)}: {fault}"] if fault else []
    return faults


def _questions_in(
    assignment: Assignment, name: str, graded: dict[str, facts.Question], outline: Outline
) -> Iterator[Question]:
    step: Step = "release" if assignment.notebook_path("release", ".", name).exists() else "source"
    released, source = assignment.read(step, ".", name), assignment.read_source(name)
    files = contents_of(assignment.folder(step), "*.ipynb", "*.py", "*.csv")
    for notebook in (released, source):
        embed_picture_files(notebook, files)
    sources = {grade_id_of(cell): cell for cell in source.cells}
    texts = (cell.source for cell in released.cells if cell.cell_type == "markdown")
    macros = [latex for text in texts for latex in macro_definitions(text)]
    prefix = f"{name}: " if len(assignment.notebooks) > 1 else ""

    for cell, prompt, answers in _sections(released):
        if (grade_id := grade_id_of(cell)) not in graded:
            continue
        is_task = bool(cell.metadata.nbgrader.get("task"))
        own = sources.get(grade_id)
        points, is_written = graded[grade_id].points or 0, graded[grade_id].is_written
        text = split_rubric(own.source)[1] if own and is_written else ""
        models = [sources[each] for each in ([grade_id] if is_task else answers) if each in sources]
        yield Question(
            (name, grade_id),
            assignment.question_label(name, grade_id),
            prefix + outline.titles.get(grade_id, grade_id),
            points,
            is_written,
            is_task,
            [DisplayedCell.of(each) for each in ([*prompt, cell] if is_task else prompt)],
            [model for each in models if (model := _model_answer(each)).source],
            *parse_rubric(text, points),
            macros,
        )


def _sections(
    notebook: NotebookNode,
) -> Iterator[tuple[NotebookNode, list[NotebookNode], list[str]]]:
    """Yield each graded cell with the prose and the ids of the answers that lead up to it."""
    prompt: list[NotebookNode] = []
    answers: list[str] = []
    is_finished = False
    for cell in notebook.cells:
        if is_answer(cell):
            answers = [*([] if is_finished else answers), grade_id_of(cell)]
            is_finished = False
        elif cell.cell_type == "markdown" and not is_graded(cell) and not is_personal(cell):
            starts_section = is_finished or re.match(r"#{1,2} ", cell.source)
            prompt = [*([] if starts_section else prompt), cell]
            answers, is_finished = [] if is_finished else answers, False
        if is_graded(cell):
            is_task = cell.metadata.nbgrader.get("task")
            yield cell, [] if is_task and is_finished else prompt, answers
            is_finished = True


def _model_answer(cell: NotebookNode) -> DisplayedCell:
    text = cell.source if is_answer(cell) else "\n".join(_MARK_SCHEME.findall(cell.source))
    text = _DELIMITER.sub("", split_rubric(text)[0]).strip()
    return replace(DisplayedCell.of(cell), source=text, outputs=[])


def _tests_of(question: Question, questions: list[Question]) -> tuple[CellKey, ...]:
    """Return the tests that a written question is named after, or else the last one before it."""
    if not question.is_written:
        return ()
    tests = [each.key for each in questions if not each.is_written]
    stem = re.split("[-_]", question.key[1][::-1], maxsplit=1)[-1][::-1]
    named = tuple(key for key in tests if key[1].removesuffix(CHECK_SUFFIX) == stem)
    before = [each.key for each in questions[: questions.index(question)] if each.key in tests]
    return named or tuple(before[-1:])
