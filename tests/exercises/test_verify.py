"""`mvncourse verify`, on the course as it is shipped and on a spoiled one."""

import nbformat
import pytest

from ..helpers import index_of, mvncourse, on_course

CORPUS = """
[answers.fit_line.harmless]
score = 0
mistake = "Line through the origin"
edit = ["np.cov(X.T)", "2 * np.cov(X.T)"]

[answers.fit_line.misnamed]
score = 0
mistake = "Line through the origin"
edit = ["S[0, 0]", "S[1, 1]"]

[answers.fit_line.outdated]
edit = ["polyfit", "lstsq"]
"""


def contents(folder):
    files = (path for path in folder.rglob("*") if path.is_file())
    return {path: path.read_bytes() for path in files if "__pycache__" not in path.parts}


@pytest.mark.slow
def test_the_course_passes_and_is_left_as_it_was(assignment):
    (assignment.course.folder / "synthetic/correlation.toml").unlink()  # test_guide.py has it
    before = contents(assignment.course.folder)
    result = mvncourse("verify", "--course", assignment.course.folder)
    assert (result.status, result.err, result.out.count("  ok  ")) == (0, "", 24), result.out
    assert contents(assignment.course.folder) == before


@pytest.mark.slow
def test_each_kind_of_fault_is_reported(copy_released):
    assignment = copy_released(name="samplers")
    source = assignment.read("source")

    def edit(cell_id, old, new):
        cell = source.cells[index_of(source, cell_id)]
        cell.source = cell.source.replace(old, new)

    edit("logpdf_cov", "2 * np.log(np.diag", "np.log(np.diag")
    edit("symmetric_root", "    ### END SOLUTION", "")
    edit("symmetric_root", "    values, U", "    ### END SOLUTION\n    values, U")
    edit("gibbs-check", "gibbs", "gibs")
    edit("fit_line-prompt", "Then try", "`slope = S[0,1] / S[0,0]`. Then try")
    nbformat.write(source, assignment.notebook_path("source"))
    (assignment.folder("source") / "old.py").write_text("z = np.linalg.solve(L, (x - mean).T)")
    (assignment.course.folder / "synthetic/samplers.toml").write_text(CORPUS)

    result = on_course(assignment, "verify")
    assert (result.status, result.out.count("FAILED")) == (1, 5)
    for told in [
        "old.py holds a line of the solution of logpdf_cov",
        "samplers.ipynb holds a line of the solution of fit_line",
        "logpdf_cov earns 0 of 2 points",
        "symmetric_root earns 2 of 2 points",
        "There is no question 'gibs'",
        "fit_line.harmless earns 1 points, not 0",
        "fit_line.misnamed is named as “The variables changed roles”",
        "fit_line.outdated: the model answer has no 'polyfit'",
    ]:
        assert told in result.out


def test_a_damaged_corpus_is_reported_at_its_real_place(assignment):
    (assignment.course.folder / "synthetic/cholesky.toml").write_text("[answers.ex9\n")
    result = on_course(assignment, "verify")
    assert result.status == 1
    assert f"{assignment.course.folder}/synthetic/cholesky.toml is not valid TOML" in result.out
