"""Small things that students do to a notebook. Each takes its cells and a `random.Random`."""

from copy import deepcopy

from nbformat.v4 import new_code_cell, new_markdown_cell

from autograder.common.statements import statements
from autograder.course.cells import is_answer


def _anywhere(cells, rng):
    return rng.randint(0, len(cells))


def _code(cells):
    return [cell for cell in cells if cell.cell_type == "code"]


def blank_cell(cells, rng):
    place = rng.choice([len(cells), _anywhere(cells, rng)])
    cells.insert(place, rng.choice([new_code_cell, new_markdown_cell])(""))


def own_cell(cells, rng):
    source = rng.choice(["print('hello')", "1 / 0", "scratch = [1]", "# a note", "!echo hello"])
    cells.insert(_anywhere(cells, rng), new_code_cell(source))


def add_print(cells, rng):
    cell = rng.choice(_code(cells))
    cell.source = rng.choice([f"print('here')\n{cell.source}", f"# a note\n{cell.source}"])


def paste(cells, rng):
    copy = deepcopy(rng.choice(cells))
    copy.id = f"pasted-{rng.getrandbits(32)}"
    cells.insert(_anywhere(cells, rng), copy)


def move(cells, rng):
    start = rng.randrange(len(cells))
    block = [cells.pop(start) for _ in cells[start : start + rng.randint(1, 3)]]
    place = _anywhere(cells, rng)
    cells[place:place] = block


def split(cells, rng):
    """JupyterLab gives both halves the metadata, and the classic notebook only one."""
    at = rng.choice([at for at, cell in enumerate(cells) if cell.cell_type == "code"])
    lines = [each.source for each in statements(cells[at].source)]
    cut = rng.randint(0, len(lines))
    half = deepcopy(cells[at]) if rng.random() < 0.5 else new_code_cell()
    half.update(id=f"half-{rng.getrandbits(32)}", source="\n".join(lines[:cut]))
    cells[at].source = "\n".join(lines[cut:])
    cells.insert(at, half)


def answer_in_a_new_cell(cells, rng):
    if answers := [at for at, cell in enumerate(cells) if is_answer(cell)]:
        at = rng.choice(answers)
        make = new_code_cell if cells[at].cell_type == "code" else new_markdown_cell
        cells.insert(at + rng.randint(0, 1), make(cells[at].source))
        cells[at + 1 if not is_answer(cells[at]) else at].source = ""


def delete(cells, rng):
    if len(_code(cells)) > 1:
        cells.pop(rng.randrange(len(cells)))


EDITS = [blank_cell, own_cell, add_print, paste, move, split, answer_in_a_new_cell, delete]
