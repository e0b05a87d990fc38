"""Cells with the same visible text, in a notebook that has lost its metadata and ids."""

import json

import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell

from autograder.course.cells import grade_id_of
from autograder.repair import ReleasedNotebooks, choose

from ..helpers import exported, on_course
from ..plain_courses import answer, checked, locked, make_course, submit, work

COMMENT = "# This cell has hidden tests."
IN_ORDER = ["x = 1", "t1", "x = 2", "t2", "x = 3", "t3"]


def three_questions(folder, visible=COMMENT, *, prompts=False):
    cells = [locked("setup", "import math")]
    for n in (1, 2, 3):
        cells += [new_markdown_cell(f"Set x to {n}.")] * prompts
        cells += [answer(f"a{n}", f"x = {n}"), checked(f"t{n}", visible, f"assert x == {n}")]
    assignment = make_course(folder, {"ps": cells})
    notebook = work(assignment, a1="x = 1", a2="x = 2", a3="x = 3")
    for cell in notebook.cells:
        cell.metadata = {}
        del cell["id"]
    return assignment, notebook


def repaired(assignment, notebook):
    """Return the answers and the ids of the tests in the order that they run, and the guesses."""
    chosen = choose({"ps.ipynb": json.dumps(notebook).encode()}, ReleasedNotebooks.of(assignment))
    cells = chosen.repaired["ps"].notebook.cells
    labels = [c.source if c.source.startswith("x =") else grade_id_of(c) for c in cells]
    return [label for label in labels if label in IN_ORDER], chosen.guesses


def test_right_work_gets_full_marks(tmp_path):
    assignment, notebook = three_questions(tmp_path / "course")
    submit(assignment, "ann", {"ps.ipynb": json.dumps(notebook).encode()})
    assert on_course(assignment, "grade").status == 0
    row = exported(assignment)["ann"]
    assert (row["score"], row["note"]) == ("3", "")


@pytest.mark.parametrize(("visible", "prompts"), [(COMMENT, False), (COMMENT, True), ("", True)])
def test_they_are_matched_in_order(tmp_path, visible, prompts):
    assert repaired(*three_questions(tmp_path, visible, prompts=prompts)) == (IN_ORDER, [])


def test_a_blank_cell_at_the_end_is_no_reason_for_doubt(tmp_path):
    assignment, notebook = three_questions(tmp_path, "", prompts=True)
    notebook.cells.append(new_code_cell(""))
    assert repaired(assignment, notebook) == (IN_ORDER, [])


def test_a_blank_cell_among_cells_with_ids_does_not_stand_in_for_a_deleted_test(tmp_path):
    assignment, _ = three_questions(tmp_path, "")
    notebook = work(assignment, a1="", a2="x = 2", a3="x = 3")
    notebook.cells[2:3] = [new_code_cell(""), new_code_cell("x = 1")]
    assert repaired(assignment, notebook) == (IN_ORDER, [])


@pytest.mark.parametrize("deleted", [3, 6, 9])
def test_the_prompts_tell_which_one_was_deleted(tmp_path, deleted):
    assignment, notebook = three_questions(tmp_path, prompts=True)
    assert notebook.cells.pop(deleted).source == COMMENT
    assert repaired(assignment, notebook) == (IN_ORDER, [])


def test_each_moves_with_its_prompt(tmp_path):
    assignment, notebook = three_questions(tmp_path, prompts=True)
    notebook.cells[1:7] = notebook.cells[4:7] + notebook.cells[1:4]
    assert repaired(assignment, notebook) == (["x = 2", "t2", "x = 1", "t1", "x = 3", "t3"], [])


def test_with_nothing_to_tell_them_apart_a_copy_or_a_loss_is_flagged(tmp_path):
    assignment, notebook = three_questions(tmp_path)
    notebook.cells.insert(2, notebook.cells[2])
    order, (guess,) = repaired(assignment, notebook)
    assert order == IN_ORDER
    assert "t1, t2, t3" in guess
    del notebook.cells[2:4]
    assert repaired(assignment, notebook)[1] == [guess]
