"""What lies about in the source folders and the submissions of ordinary nbgrader courses."""

import shutil

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from autograder.course.assignment import Assignment
from autograder.marking.questions import rubric_faults

from ..helpers import exported, grade, mvncourse, on_course
from ..plain_courses import answer, cell, checked, make_course, nbgrader, submit, work

CELLS = [answer("x", "x = 1"), checked("x-test", "assert x == 1")]
LECTURE = new_notebook(cells=[new_markdown_cell("# Lecture 1"), new_code_cell("x = 1")])


@pytest.fixture
def ps(tmp_path):
    assignment = make_course(tmp_path / "course", {"ps": CELLS})
    submit(assignment, "ann", work(assignment, x="x = 1"))
    return assignment


def graded(assignment):
    """Grade, and return Ann's score, her maximum and her flags, and what was printed."""
    result = on_course(assignment, "grade")
    assert (result.status, result.err) == (0, "")
    row = exported(assignment)["ann"]
    return (row["score"], row["max_score"], row["note"]), result.out


@pytest.mark.parametrize("grade_id", ["idle", "x", "x-test"])
@pytest.mark.parametrize("place", [0, 2])
def test_a_cell_with_an_id_and_every_switch_off_is_an_ordinary_cell(tmp_path, grade_id, place):
    idle = cell(grade_id, "n = 0")
    idle.id = "idle"
    cells = [*CELLS[:place], idle, *CELLS[place:], checked("n-test", "assert n == 5")]
    assignment = make_course(tmp_path / "course", {"ps": cells})
    notebook = work(assignment, x="x = 1")
    notebook.cells[place].source = "n = 5"
    submit(assignment, "ann", notebook)
    row, printed = graded(assignment)
    assert row == ("2", "2", "")
    assert "ann:" not in printed


@pytest.mark.parametrize("has_lost_its_release", [False, True])
def test_a_copy_in_the_source_folder_leaves_the_release_as_it_is(ps, has_lost_its_release):
    shutil.copy(ps.notebook_path("source"), ps.folder("source") / "ps-Copy1.ipynb")
    if has_lost_its_release:
        shutil.rmtree(ps.folder("release"))
    row, printed = graded(ps)
    assert row == ("1", "1", "")
    assert [path.name for path in ps.folder("release").iterdir()] == ["ps.ipynb"]
    status = mvncourse("status", "--course", ps.course.folder).out
    assert all("ps-Copy1.ipynb is not in the release" in each for each in (printed, status))
    assert "Next: mvncourse release" not in status


def test_a_copy_that_is_released_is_named(ps):
    shutil.copy(ps.notebook_path("source"), ps.folder("source") / "ps-Copy1.ipynb")
    assert "ps-Copy1.ipynb seems to be a copy of ps.ipynb" in on_course(ps, "release").out


def test_a_copy_in_the_release_folder_does_not_count(ps):
    shutil.copy(ps.notebook_path("release"), ps.folder("release") / "ps-Copy1.ipynb")
    assert graded(ps)[0] == ("1", "1", "")


def test_a_released_notebook_counts_though_its_source_was_renamed(ps):
    ps.notebook_path("source").rename(ps.folder("source") / "draft.ipynb")
    row, printed = graded(ps)
    assert row == ("1", "1", "")
    assert "ps.ipynb is gone from" in printed
    assert rubric_faults(Assignment(ps.course, "ps")) == []


def test_lectures_and_other_assignments_beside_the_work_get_no_note(ps):
    other = make_course(ps.course.folder, {"next": [checked("y", "assert y")]}, name="next")
    files = {"ps": work(ps, x="x = 1"), "lecture": LECTURE, "week2/a": LECTURE, "next": work(other)}
    printed = grade(ps, {f"{who}/{n}.ipynb": files[n] for n in files for who in ("bo", "cy")})
    assert "bo:" not in printed
    assert (exported(ps)["bo"]["score"], exported(ps)["bo"]["note"]) == ("1", "")


def test_an_unknown_notebook_beside_an_untouched_one_may_be_the_work(ps):
    submit(ps, "ann", {"ps.ipynb": work(ps), "mine.ipynb": LECTURE})
    (score, _, note), _ = graded(ps)
    assert score == "0"
    assert "mine.ipynb" in note


def with_schema(version, path):
    notebook = nbformat.read(path, 4)
    for each in notebook.cells:
        each.metadata.nbgrader.schema_version = version
    nbformat.write(notebook, path)


@pytest.mark.parametrize(("step", "command"), [("source", "release"), ("release", "grade")])
def test_an_old_schema_is_refused_with_the_command_that_mends_it(ps, step, command):
    with_schema(1, ps.notebook_path(step))
    result = on_course(ps, command)
    assert result.status == 1
    assert f"nbgrader update {ps.folder(step)}" in result.err
    nbgrader(ps, "update", ps.folder(step))
    assert on_course(ps, command).status == 0


def test_a_schema_of_the_future_asks_for_a_newer_nbgrader(ps):
    with_schema(99, ps.notebook_path("source"))
    assert "Upgrade nbgrader" in on_course(ps, "release").err


def test_faulty_metadata_is_named(ps):
    notebook = ps.read("source")
    notebook.cells[1].metadata.nbgrader.grade_id = "x"
    nbformat.write(notebook, ps.notebook_path("source"))
    assert "Duplicate grade id: x" in on_course(ps, "release").err
