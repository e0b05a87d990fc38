"""What a student is handed."""

import sys
import zipfile

import nbformat
import pytest

from autograder.checking import plain
from autograder.course.assignment import Assignment
from autograder.course.cells import nbgrader_metadata
from autograder.course.cells import tested_question as question_of

from ..helpers import ASSIGNMENTS, on_course, run, solved

# The syllabus's values for Exercises 4, 5, 6 and 8.
TYPED_ANSWERS = ["0.6366", "0.9798", "0.97979", "0.96609", "0.9561", "0.94868", "0.1633", "1.95959"]


@pytest.fixture(scope="module", params=ASSIGNMENTS)
def each(request, released):
    return Assignment(released.course, request.param)


@pytest.fixture
def handout(each, tmp_path):
    with zipfile.ZipFile(each.course.path("release") / f"{each.name}.zip") as archive:
        archive.extractall(tmp_path)
    return tmp_path / each.name


def test_no_typed_answer_can_be_read(handout):
    text = "".join(
        path.read_text("utf-8") for path in handout.rglob("*.*") if path.suffix != ".json"
    )
    assert [secret for secret in TYPED_ANSWERS if secret in text] == []
    stored = plain.loads((handout / "mvncheck" / "trials.json").read_bytes())["questions"]
    typed = plain.dumps([stored.get(name) for name in ("ex4", "ex5", "ex6", "ex8")]).decode()
    assert [secret for secret in ["$array", *TYPED_ANSWERS] if secret in typed] == []


def test_cells_have_the_agreed_ids_and_state_their_points_and_section(each):
    cells = {nbgrader_metadata(cell)["grade_id"]: cell for cell in each.read("release").cells}
    points = ASSIGNMENTS[each.name]
    assert [name for cell in cells.values() if (name := question_of(cell))] == list(points)
    for name, worth in points.items():
        assert nbgrader_metadata(cells[name])["solution"]
        assert nbgrader_metadata(cells[f"{name}-check"])["points"] == worth
        prompt, section = cells[f"{name}-prompt"].source, each.questions[name].section
        assert f"**{worth} point{'s' * (worth > 1)}.**" in prompt
        assert f'"{section.title}"' in prompt
        assert f"in chapter {section.chapter}." in prompt
    assert not each.has_personal_numbers


def test_written_answers_have_a_rubric_and_a_quarter_of_the_points_at_most(each):
    cells = each.read("source").cells
    written = [
        cell for cell in cells if nbgrader_metadata(cell).get("grade_id", "").endswith("-written")
    ]
    assert all("\n\nRubric:" in cell.source for cell in written)
    total = sum(nbgrader_metadata(cell).get("points", 0) for cell in cells)
    assert 4 * sum(nbgrader_metadata(cell)["points"] for cell in written) <= total
    assert f"There are {total} points." in cells[0].source


def run_alone(notebook, folder):
    """Run it in an empty folder, in a kernel that has NumPy and none of our packages."""
    ours = ["autograder", "mvnkit", "mvncourse", "exercises", "nbgrader"]
    absent = dict.fromkeys([*ours, "scipy", "matplotlib"])
    notebook.cells.insert(0, nbformat.v4.new_code_cell(f"import sys; sys.modules.update({absent})"))
    nbformat.write(notebook, folder / "bare.ipynb")
    run(sys.executable, "-m", "jupyter", "execute", "--inplace", "bare.ipynb", cwd=folder)
    return nbformat.read(folder / "bare.ipynb", 4).cells


def test_the_notebook_alone_points_at_lines_draws_pictures_and_warns_of_the_limit(
    copy_released, tmp_path
):
    assignment = copy_released("limits.cell_seconds = 1.5")
    assert "works alone" in on_course(assignment, "release").out
    slow = "import time\ndef psd_cholesky(cov):\n    time.sleep(0.6)\n    return cov"
    notebook = solved(assignment, psd_cholesky=slow)
    assert "may take 1.5 seconds of computing" in notebook.cells[0].source
    assert notebook.cells[1].metadata.jupyter.source_hidden
    for cell in notebook.cells:
        cell.source = cell.source.replace("X[:, :1]", "X[:, 0]").replace("(cov).T", "(cov)")
    cells = filter(question_of, run_alone(notebook, tmp_path))
    shown = {question_of(cell): cell.outputs[0].data["text/html"] for cell in cells}
    assert "3 of 3 points" in shown["cholesky"]
    assert "image/svg+xml" in shown["sample"]
    assert "return mean + Z @ cholesky(cov)</pre>" in shown["sample"]
    assert "wrong shape" in shown["ex7"]
    assert "With this change" not in shown["ex7"]
    assert [name for name, html in shown.items() if "stopped after 1.5" in html] == ["psd_cholesky"]


def test_a_practice_check_stops_an_endless_loop(copy_released, tmp_path):
    assignment = copy_released("limits.cell_seconds = 0.5")
    assert on_course(assignment, "release").status == 0
    notebook = solved(assignment, ex7="def one_factor(rho, X):\n    while X.size:\n        pass")
    (cell,) = (each for each in run_alone(notebook, tmp_path) if question_of(each) == "ex7")
    assert "went on for 0.5 seconds" in cell.outputs[0].data["text/html"]


def test_the_untouched_notebook_runs_to_the_end_without_this_package(each, tmp_path):
    cells, count = run_alone(each.read("release"), tmp_path), len(ASSIGNMENTS[each.name])
    shown = [cell.outputs[0].data["text/html"] for cell in filter(question_of, cells)]
    assert ["Not answered yet" in verdict for verdict in shown] == [True] * count
    summary = cells[-1].outputs[0].data["text/plain"]
    assert summary.count("not answered yet") == count
    assert summary.endswith(f"hand in this one file: {each.name}.ipynb")


def test_a_test_cell_without_a_check_is_refused(assignment):
    path = assignment.notebook_path("source")
    path.write_text(path.read_text("utf-8").replace('"ex7-check"', '"ex9-check"'), "utf-8")
    result = on_course(assignment, "release")
    assert result.status == 1
    assert "'ex7' needs both a test cell" in result.err
