"""From damaged files to one notebook, without running anything."""

import json
from types import SimpleNamespace

import nbformat
import pytest
from hypothesis import given
from hypothesis import strategies as st

from autograder.common.errors import Ungradable
from autograder.course.assignment import Assignment
from autograder.course.cells import nbgrader_metadata
from autograder.course.packed_checks import without_packed_checks
from autograder.repair import ReleasedNotebooks, choose

from ..helpers import as_bytes, index_of, solved, with_cell


def repaired(released, *contents):
    files = {f"{'_' * n}cholesky.ipynb": as_bytes(content) for n, content in enumerate(contents)}
    chosen = choose(files, ReleasedNotebooks.of(released))
    return SimpleNamespace(
        notebook=chosen.repaired["cholesky"].notebook, notes=chosen.notes, guesses=chosen.guesses
    )


def graded_cells(notebook):
    return [
        (nbgrader_metadata(cell), cell.cell_type, without_packed_checks(cell.source))
        for cell in notebook.cells
        if nbgrader_metadata(cell)
    ]


def without(*keys):
    def damage(notebook):
        for cell in notebook.cells:
            cell.update({key: {} for key in keys if key == "metadata"})
            if "id" in keys:
                del cell["id"]
        return json.dumps(notebook).encode()

    return damage


def encoded(encoding, newline="\n"):
    return lambda notebook: nbformat.writes(notebook).replace("\n", newline).encode(encoding)


def on_test_cell(change):
    def damage(notebook):
        change(notebook.cells, index_of(notebook, "ex5-check"))
        return json.dumps(notebook).encode()

    return damage


DAMAGE = {
    "byte-order mark": encoded("utf-8-sig"),
    "utf-16": encoded("utf-16"),
    "windows-1252 and CRLF": encoded("cp1252", "\r\n"),
    "nbformat 3": lambda notebook: nbformat.writes(notebook, version=3).encode(),
    "no metadata": without("metadata"),
    "no metadata or ids": without("metadata", "id"),
    "test deleted": on_test_cell(lambda cells, at: cells.pop(at)),
    "test copied": on_test_cell(lambda cells, at: cells.insert(at, cells[at])),
    "test edited": on_test_cell(lambda cells, at: cells[at].update(source="2.0")),
    "test as Markdown": on_test_cell(lambda cells, at: cells[at].update(cell_type="markdown")),
    "points raised": on_test_cell(lambda cells, at: cells[at].metadata.nbgrader.update(points=99)),
}


@pytest.mark.parametrize("damage", DAMAGE)
def test_damage_leaves_the_answers_and_tests_as_in_a_clean_file(released, damage):
    result = repaired(released, DAMAGE[damage](solved(released)))
    notebook = result.notebook
    assert result.notes or damage in ("points raised", "test copied", "windows-1252 and CRLF")
    nbformat.validate(notebook)
    assert graded_cells(notebook) == graded_cells(solved(released))


def test_a_clean_notebook_gets_no_note_and_a_restored_test_gets_one(released):
    assert repaired(released, solved(released)).notes == []
    (note,) = repaired(released, DAMAGE["test deleted"](solved(released))).notes
    assert "ex5-check" in note


def test_shift_jis_with_a_backslash_inside_a_character(released):
    notebook = solved(released, ex5="L5 = 0  # 表")
    assert "# 表" in str(repaired(released, encoded("cp932")(notebook)).notebook)


@pytest.mark.parametrize("before", ["ex6-written", "ex7-prompt"])
@pytest.mark.parametrize(
    "cell",
    [
        nbformat.v4.new_markdown_cell("Column 2 flips."),
        nbformat.v4.new_code_cell("# Column 2 flips."),
        nbformat.v4.new_code_cell("Column 2 flips."),
        nbformat.v4.new_code_cell("Column 2 flips. Why not?"),
    ],
)
def test_a_written_answer_in_a_cell_of_its_own_reaches_the_marker(released, cell, before):
    notebook = released.read("release")
    notebook.cells.insert(index_of(notebook, before), cell)
    result = repaired(released, notebook).notebook
    assert "Column 2 flips." in result.cells[index_of(result, "ex6-written")].source


@pytest.mark.parametrize(
    "source",
    [" rate = 0.5", "\trate = 0.5", ">>> rate = 0.5", "len?\nrate = 0.5", "%time rate = 0.5"],
)
def test_code_beside_a_written_answer_runs_and_is_no_part_of_it(released, source):
    notebook = solved(released, **{"ex6-written": "Column 2 flips."})
    result = repaired(released, with_cell(notebook, source, before="ex6-written")).notebook
    assert source in code_of(result)
    assert result.cells[index_of(result, "ex6-written")].source == "Column 2 flips."


def test_a_code_cell_that_reads_like_prose_still_runs(released):
    notebook = with_cell(solved(released), "run my helper.py", before="ex6-written")
    assert code_of(repaired(released, notebook).notebook) == code_of(notebook)


def test_a_written_answer_typed_into_its_prompt_reaches_the_marker(released):
    notebook = released.read("release")
    notebook.cells[index_of(notebook, "ex6-written-prompt")].source += "\n\nColumn 2 flips."
    result = repaired(released, notebook).notebook
    assert result.cells[index_of(result, "ex6-written")].source == "Column 2 flips."


def test_own_cells_keep_their_place(released):
    notebook = with_cell(solved(released), "helper = 1", before="ex5-check")
    assert [c.source for c in repaired(released, notebook).notebook.cells] == [
        without_packed_checks(c.source) for c in notebook.cells
    ]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "is empty"),
        (b"%PDF-1.7", "is a PDF"),
        (b"<html>", "is not a notebook"),
        (b'{"cells": [{"cell_', "is cut short"),
        (b'{"cells": 3}', "not a notebook"),
        (b'{"a":' * 100_000, "damaged"),
        (json.dumps({"cells": [{"cell_type": "code"}] * 2001}).encode(), "more than 2000 cells"),
        (nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell("1")]), "another notebook"),
    ],
    ids=range(8),
)
def test_what_cannot_be_graded_is_refused_with_its_cause(released, content, cause):
    with pytest.raises(Ungradable, match=cause):
        repaired(released, content)


def test_an_untouched_copy_neither_hides_the_work_nor_stands_in_for_it(released):
    blank = released.read("release")
    chosen = repaired(released, blank, solved(released)).notebook
    assert graded_cells(chosen) == graded_cells(solved(released))
    with pytest.raises(Ungradable, match="cut short"):
        repaired(released, blank, as_bytes(solved(released))[:900])


def test_of_two_versions_the_exactly_named_one_counts_and_else_neither(released):
    first, second = solved(released), solved(released, ex5="L5 = 0")
    result = repaired(released, second, first)
    assert graded_cells(result.notebook) == graded_cells(second)
    assert "cholesky.ipynb was graded, and not _cholesky.ipynb" in result.guesses[0]
    with pytest.raises(Ungradable, match="2 different notebooks"):
        choose(
            {"a.ipynb": as_bytes(first), "b.ipynb": as_bytes(second)},
            ReleasedNotebooks.of(released),
        )


@given(st.data())
def test_every_cell_stays_once_and_in_its_place_however_they_are_moved_and_copied(released, data):
    notebook = solved(released, **{"ex6-written": "Column 2 flips."})
    for _ in range(data.draw(st.integers(1, 6))):
        cells = notebook.cells
        at, to = (data.draw(st.integers(0, len(cells) - 1)) for _ in range(2))
        is_copied = cells[at].cell_type == "code" and data.draw(st.booleans())
        cells.insert(to, cells[at] if is_copied else cells.pop(at))
    result = repaired(released, json.dumps(notebook).encode()).notebook
    nbformat.validate(result)
    assert code_of(result) == code_of(notebook)
    assert sorted(map(str, graded_cells(result))) == sorted(
        map(str, graded_cells(solved(released, **{"ex6-written": "Column 2 flips."})))
    )


def test_code_typed_beside_the_packed_checks_is_kept(released):
    notebook = solved(released)
    setup = notebook.cells[index_of(notebook, "setup")]
    setup.source = f"import math\n{setup.source}\nimport cmath".replace("\n", "\r\n")
    code = "\n".join(code_of(repaired(released, notebook).notebook)[:2])
    assert code.split() == [
        "import",
        "numpy",
        "as",
        "np",
        "from",
        "mvncheck",
        "import",
        "check,",
        "given",
        "import",
        "math",
        "import",
        "cmath",
    ]


def code_of(notebook):
    return [
        without_packed_checks(cell.source) for cell in notebook.cells if cell.cell_type == "code"
    ]


def test_the_wrong_assignment_is_named(released):
    with pytest.raises(Ungradable, match="belongs to the assignment samplers"):
        repaired(released, Assignment(released.course, "samplers").read("release"))
