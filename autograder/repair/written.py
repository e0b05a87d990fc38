"""Answers that a person marks. nbgrader gives an untouched one 0, and shows it to nobody."""

import re
from textwrap import indent

from nbformat import NotebookNode

from ..common.statements import is_code, statements
from ..course.cells import is_answer, nbgrader_metadata
from .matching import claims_on, own_cells_after, position_before
from .reading import Cell, words

_POINTER = "The student's own cells near this one may hold the answer."


def gather_written_answers(
    cells: list[Cell], release: list[NotebookNode], matched: dict[int, int]
) -> tuple[dict[int, NotebookNode], set[int]]:
    """Return each such answer by its position in the release, and the cells that it replaces.

    Prose from the cells around it is taken into the answer. A code cell that has more than comments
    also stays where it is, to be run, so that taking it for prose cannot cost a point.
    """
    answers, gathered = {}, set[int]()
    for index, original in enumerate(release):
        wants_code = original.cell_type == "code"
        if not is_answer(original) or (wants_code and not nbgrader_metadata(original).get("grade")):
            continue
        nearby = [at for at in _nearby(index, cells, release, matched) if at not in gathered]
        answer = NotebookNode(original)
        if wants_code:
            answer.source = cells[matched[index]].source if index in matched else ""
        else:
            prose = [at for at in nearby if _is_prose(cells[at])]
            gathered.update(prose)
            sources = [cells[at] for at in sorted([*prose, *_slot(index, matched)])]
            _fill(answer, _typed_into_prompt(index, cells, release, matched), sources)
        is_blank = words(answer.source) in ("", words(original.source))
        if is_blank and answer.source.isascii():
            answer.source = original.source
        if is_blank and any(cells[at].words not in ("", words(original.source)) for at in nearby):
            answer.source = with_pointer(answer, _POINTER)
        answers[index] = answer
    to_run = {at for at in gathered if cells[at].kind == "code" and statements(cells[at].source)}
    return answers, gathered - to_run


def with_pointer(answer: NotebookNode, sentence: str) -> str:
    """Return the blank answer with a word for the marker, which also keeps it from scoring 0."""
    added = f"\n# {sentence}" if answer.cell_type == "code" else f"\n\n*{sentence}*"
    return f"{answer.source}{added}"


def added_lines(original: str, edited: str) -> str:
    """Return the lines that are new. One that differs in encoding or spacing is not."""

    def letters(line: str) -> str:
        return re.sub(r"[^A-Za-z0-9]", "", line) or line.strip()

    known = set(map(letters, original.splitlines())) - {""}
    return "\n".join(line for line in edited.splitlines() if letters(line) not in known).strip()


def _slot(index: int, matched: dict[int, int]) -> list[int]:
    return [matched[index]] if index in matched else []


def _nearby(
    index: int, cells: list[Cell], release: list[NotebookNode], matched: dict[int, int]
) -> list[int]:
    """Return the student's own cells after the prompt and around the answer, and copies of it."""
    taken = set(matched.values())
    copies = set(claims_on([release[index]], cells)[0]) - taken
    starts = [position_before(index, matched), *_slot(index, matched)]
    return sorted(copies.union(*(own_cells_after(at, cells, matched) for at in starts)))


def _fill(answer: NotebookNode, typed_into_prompt: str, cells: list[Cell]) -> None:
    pictures: dict[str, dict[str, str]] = {}
    texts = [_text_of(cell, pictures) for cell in cells]
    written = [
        text for text in [typed_into_prompt, *texts] if text.strip() not in ("", answer.source)
    ]
    if written:
        answer.source = "\n\n".join(written)
        if pictures:
            answer.attachments = pictures


def _text_of(cell: Cell, pictures: dict[str, dict[str, str]]) -> str:
    """Return the cell as Markdown, and add its pictures. Jupyter calls each one image.png."""
    text = cell.source if cell.kind != "code" else indent(cell.source, "    ")
    names = {}
    for name, bundle in cell.attachments.items():
        unused = name
        while pictures.get(unused, bundle) != bundle:
            unused = f"next-{unused}"
        pictures[unused] = bundle
        names[name] = unused
    return re.sub(r"(?<=attachment:)[^)\"'\n]+", lambda m: names.get(m[0], m[0]), text)


def _typed_into_prompt(
    index: int, cells: list[Cell], release: list[NotebookNode], matched: dict[int, int]
) -> str:
    prompt = release[index - 1]
    if index - 1 not in matched or prompt.cell_type != "markdown" or is_answer(prompt):
        return ""
    return added_lines(prompt.source, cells[matched[index - 1]].source)


def _is_prose(cell: Cell) -> bool:
    """Tell whether a cell is prose, which is often typed into a code cell, with or without a #."""
    if cell.kind != "code":
        return True
    is_broken_code = re.search(r"(?m)^\s*(def |import |from \S+ import )", cell.source)
    return not is_code(cell.source) and not is_broken_code
