"""What graded notebooks show: their scores, and what a mark by hand on them could rest on."""

from collections.abc import Mapping

from nbformat import NotebookNode
from nbgrader import utils

from ..common.errors import Ungradable
from ..common.hashing import fingerprint
from ..course.cells import grade_id_of, is_answer, is_graded, nbgrader_metadata
from ..course.exchange import EXCHANGE_FILES
from ..results.facts import Attempt, CellKey, Grading, Question, cell_name
from .inert import as_written, is_students_prose
from .pictures import documents_of, pictures_of

Notebooks = Mapping[str, NotebookNode]


def score_of(cell: NotebookNode) -> float | None:
    """Return the score that nbgrader reads in a graded cell, or None if a person has to give it."""
    if utils.is_task(cell):
        return None
    try:
        score: float | None = utils.determine_grade(cell)[0]
    except ValueError:
        raise Ungradable(
            f"The test {grade_id_of(cell)} shows a number above its points, which nbgrader "
            "refuses. Look at it yourself."
        ) from None
    return score


def scores_in(
    notebooks: Notebooks, questions: Mapping[CellKey, Question]
) -> dict[str, float | None]:
    """Return the score of each graded cell. Those of a notebook that is missing are 0."""
    cells = _cells_by_key(notebooks)
    return {
        cell_name(key): score_of(cells[key]) if key[0] in notebooks else 0
        for key, question in questions.items()
        if question.points is not None
    }


def grading_from(
    student: str,
    attempt: Attempt,
    notebooks: Notebooks,
    questions: Mapping[CellKey, Question],
    scores: dict[str, float | None],
) -> Grading:
    """Return a grading with these scores, and with all else that the notebooks themselves show."""
    cells = _cells_by_key(notebooks)
    untouched = [
        cell_name(key)
        for key, question in questions.items()
        if question.takes_comments and _is_untouched(cells.get(key))
    ]
    bases = _bases(attempt, notebooks)
    return Grading(student, attempt.work, scores=scores, bases=bases, untouched=untouched)


def _bases(attempt: Attempt, notebooks: Notebooks) -> dict[str, str]:
    """Return, for each cell, a hash of all that a mark on it could rest on.

    For code that is all of the student's code and files. For prose it is the answer with its
    pictures, the documents that came with it, and whatever the student wrote outside the answers.
    For a task it is everything.
    """
    cells = _cells_by_key(notebooks)
    everything = [cell for notebook in notebooks.values() for cell in notebook.cells]
    own = [cell for cell in everything if is_answer(cell) or not grade_id_of(cell)]
    files = [
        (name, each)
        for name, each in sorted(attempt.files.items())
        if not name.endswith(".ipynb") and name not in EXCHANGE_FILES
    ]
    code = _hash(files, [cell.source for cell in own if cell.cell_type == "code"])
    loose = _hash([_prose(cell) for cell in own if is_students_prose(cell) and not is_answer(cell)])
    whole = _hash(code, loose, [_prose(cell) for cell in own if is_answer(cell)])

    def basis(key: CellKey, cell: NotebookNode) -> str:
        if nbgrader_metadata(cell).get("task") or not (is_answer(cell) or cell.cell_type == "code"):
            return whole
        if cell.cell_type == "code":
            return _hash(code, loose) if is_answer(cell) else code
        return _hash(_prose(cell), loose, _own_code_around(cell, notebooks[key[0]]))

    return {
        cell_name(key): basis(key, cell)
        for key, cell in cells.items()
        if is_answer(cell) or is_graded(cell)
    }


def _own_code_around(answer: NotebookNode, notebook: NotebookNode) -> list[str]:
    """Return the code that the student added between the released cells before and after it."""
    before: list[str] = []
    has_passed_it = False
    for cell in notebook.cells:
        if cell is answer:
            has_passed_it = True
        elif grade_id_of(cell) and has_passed_it:
            break
        elif grade_id_of(cell):
            before = []
        elif cell.cell_type == "code" and cell.source.strip():
            before.append(cell.source)
    return before


def _prose(cell: NotebookNode) -> list[object]:
    return [
        as_written(cell),
        sorted(pictures_of(cell).items()),
        sorted(documents_of(cell).values()),
    ]


def _hash(*parts: object) -> str:
    return fingerprint(ascii(parts))[:16]


def _cells_by_key(notebooks: Notebooks) -> dict[CellKey, NotebookNode]:
    return {
        (name, grade_id_of(cell)): cell
        for name, notebook in notebooks.items()
        for cell in notebook.cells
        if grade_id_of(cell)
    }


def _is_untouched(cell: NotebookNode | None) -> bool:
    if cell is None:
        return True
    cell = NotebookNode(cell, source=as_written(cell))
    checksum = nbgrader_metadata(cell).get("checksum")
    return not utils.is_task(cell) and checksum == utils.compute_checksum(cell)
