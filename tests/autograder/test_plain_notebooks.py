"""What students do to the notebooks of an ordinary nbgrader course."""

from copy import deepcopy

import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell

from ..helpers import exported, index_of, on_course, with_cell
from ..plain_courses import answer, checked, locked, make_course, submit, work

CELLS = [
    locked("setup", "n = 3"),
    answer("stack", "stack = [1, 2, n]"),
    checked("pop", "assert stack.pop() == 3"),
    checked("hidden", hidden="assert stack == [1, 2]"),
    locked("reset", "stack = None"),
    answer("essay", "plot = 1", grade=True, points=1),
    new_markdown_cell("The end."),
]
RIGHT = "stack = [1, 2, 3]"


def edited(notebook, grade_id, source):
    notebook.cells[index_of(notebook, grade_id)].source = source
    return notebook


@pytest.fixture(scope="module")
def graded(tmp_path_factory):
    notebooks = {"ps": CELLS, "readme": [new_markdown_cell("Read me."), new_code_cell("1")]}
    assignment = make_course(tmp_path_factory.mktemp("plain"), notebooks)

    def right():
        return work(assignment, "ps", stack=RIGHT)

    last_empty, copied = right(), right()
    last_empty.cells.append(new_code_cell(""))
    copied.cells.insert(1, deepcopy(copied.cells[index_of(copied, "essay")]))
    copied.cells[1].update(id="copy", source="plot = 2")
    deleted = right()
    del deleted.cells[index_of(deleted, "hidden")]
    deleted.cells.append(new_code_cell(""))
    notebooks = {
        "clean": right(),
        "last-empty": last_empty,
        "deleted": deleted,
        "print": edited(right(), "pop", "print(stack)\nassert stack.pop() == 3"),
        "rewritten": edited(right(), "pop", "top = stack.pop()\nassert top == 3, top"),
        "defined-in-the-test": edited(
            work(assignment, "ps"), "pop", f"{RIGHT}\nassert stack.pop() == 3"
        ),
        "computed-in-the-test": edited(work(assignment, "ps"), "pop", "stack = list(range(1, 4))"),
        "setup-changed": edited(
            work(assignment, "ps", stack="stack = [1, 2, n - 1]"), "setup", "n = 4"
        ),
        "under-the-stub": with_cell(right(), "x = 1", before="essay"),
        "copied": copied,
    }
    notebooks["under-the-stub"].cells.insert(-1, notebooks["under-the-stub"].cells.pop(-3))
    for student, notebook in notebooks.items():
        submit(assignment, student, {"ps.ipynb": notebook})
    submit(
        assignment, "with-readme", {"ps.ipynb": right(), "readme.ipynb": work(assignment, "readme")}
    )
    submit(
        assignment,
        "two",
        {"ps.ipynb": right(), "ps-Copy1.ipynb": work(assignment, "ps", stack="1")},
    )
    result = on_course(assignment, "grade")
    assert (result.status, result.err) == (0, "")
    return exported(assignment), result.out


@pytest.mark.parametrize(
    "student",
    ["clean", "last-empty", "deleted", "print", "rewritten", "defined-in-the-test", "with-readme"],
)
def test_each_test_runs_once_and_in_its_place(graded, student):
    row = graded[0][student]
    assert (row["score"], row["unmarked"], row["note"]) == ("2", "0", "")


def test_an_untouched_notebook_gets_no_note(graded):
    assert [
        name for name in ("clean", "last-empty", "with-readme") if f"{name}:" in graded[1]
    ] == []


@pytest.mark.parametrize("student", ["computed-in-the-test", "setup-changed"])
def test_an_edit_of_a_locked_cell_that_was_not_run_is_flagged_if_it_mattered(graded, student):
    assert graded[0][student]["ps: pop"] == "0"
    assert "was not run" in graded[0][student]["note"]


@pytest.mark.parametrize("student", ["under-the-stub", "copied"])
def test_code_outside_its_untouched_stub_goes_to_the_marker(graded, student):
    assert (graded[0][student]["ps: essay"], graded[0][student]["unmarked"]) == ("", "1")


def test_of_two_files_the_exactly_named_one_is_graded_and_flagged(graded):
    assert graded[0]["two"]["score"] == "2"
    assert "ps.ipynb was graded, and not ps-Copy1.ipynb" in graded[0]["two"]["note"]
