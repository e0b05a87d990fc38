"""What a student is handed."""

import sys
import zipfile

import nbformat
import pytest

from autograder.assignment import role
from autograder.assignment import tested_question as question_of
from autograder.checking import plain
from mvncourse.synthetic import solutions

from ..helpers import POINTS, on_course, run

# The syllabus's values for Exercises 5, 6 and 8.
TYPED_ANSWERS = ["0.9798", "0.97979", "0.96609", "0.9561", "0.94868", "0.1633", "1.95959"]


@pytest.fixture(scope="module")
def handout(released, tmp_path_factory):
    folder = tmp_path_factory.mktemp("handout")
    with zipfile.ZipFile(released.course.path("release") / "cholesky.zip") as archive:
        archive.extractall(folder)
    return folder / "cholesky"


def test_no_file_holds_a_line_of_a_solution_or_a_typed_answer(released, handout):
    text = "".join(path.read_text("utf-8") for path in handout.rglob("*.*"))
    cells = "\n".join(cell.source for cell in nbformat.read(handout / "cholesky.ipynb", 4).cells)
    lines = [line.strip() for answer in solutions(released).values() for line in answer.split("\n")]
    secrets = [line for line in lines if len(line) > 8 and not line.startswith(("def", '"""', "#"))]
    assert len(secrets) > 20
    assert [
        secret for secret in [*secrets, *TYPED_ANSWERS, "Rubric"] if secret in text + cells
    ] == []


def test_typed_answers_are_not_among_the_stored_arrays(handout):
    stored = plain.loads((handout / "mvncheck" / "trials.json").read_bytes())["questions"]
    assert all(b"$array" not in plain.dumps(stored[name]) for name in ("ex5", "ex6", "ex8"))


def test_cells_have_the_agreed_ids_and_state_their_points(released):
    cells = {role(cell)["grade_id"]: cell for cell in released.read("release").cells}
    assert [name for cell in cells.values() if (name := question_of(cell))] == list(POINTS)
    for name, points in POINTS.items():
        assert role(cells[name])["solution"]
        assert role(cells[f"{name}-check"])["points"] == points
        assert f"**{points} points.**" in cells[f"{name}-prompt"].source


def test_the_untouched_notebook_runs_to_the_end_without_this_package(handout):
    notebook = nbformat.read(handout / "cholesky.ipynb", 4)
    absent = dict.fromkeys(["autograder", "mvnkit", "mvncourse", "exercises", "nbgrader"])
    notebook.cells.insert(0, nbformat.v4.new_code_cell(f"import sys; sys.modules.update({absent})"))
    nbformat.write(notebook, handout / "bare.ipynb")
    run(sys.executable, "-m", "jupyter", "execute", "--inplace", "bare.ipynb", cwd=handout)
    checks = list(filter(question_of, nbformat.read(handout / "bare.ipynb", 4).cells))
    (handout / "bare.ipynb").unlink()
    assert ["Not answered yet" in cell.outputs[0].data["text/html"] for cell in checks] == [
        True
    ] * 7


def test_a_test_cell_without_a_check_is_refused(assignment):
    path = assignment.notebook_path("source")
    path.write_text(path.read_text("utf-8").replace('"ex7-check"', '"ex9-check"'), "utf-8")
    result = on_course(assignment, "release")
    assert result.status == 1
    assert "'ex7' needs both a test cell" in result.err
