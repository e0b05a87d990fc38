"""The example of docs/checks.md, followed as it is written."""

import re
from copy import deepcopy
from textwrap import dedent

import nbformat
import pytest

from ..helpers import ROOT, exported, grade, index_of, on_course, solved


@pytest.mark.slow
@pytest.mark.parametrize("form", ["short", "with a rule"])
def test_the_documented_question_is_released_and_graded(assignment, form):
    page = (ROOT / "docs/checks.md").read_text("utf-8")
    short, rule, question = map(dedent, re.findall(r"```python\n(.*?) *```", page, re.DOTALL))
    checks = assignment.course.folder / "checks"
    (checks / "rules/trace.py").write_text(rule, "utf-8")
    with (checks / "cholesky.py").open("a", encoding="utf-8") as file:
        file.write(short if form == "short" else question)

    source = assignment.read("source")
    for suffix, code in [
        ("", "### BEGIN SOLUTION\ntrace = np.trace\n### END SOLUTION"),
        ("-check", 'check("trace")'),
    ]:
        cell = deepcopy(source.cells[index_of(source, f"ex7{suffix}")])
        cell.id = cell.metadata.nbgrader.grade_id = f"trace{suffix}"
        cell.source = code
        source.cells.append(cell)
    nbformat.write(source, assignment.notebook_path("source"))

    corpus = dedent(re.search(r"```toml\n(.*?) *```", page, re.DOTALL)[1])
    (assignment.course.folder / "synthetic/cholesky.toml").write_text(corpus)
    assert on_course(assignment, "verify").out.count("  ok  ") == 6
    assert on_course(assignment, "release").status == 0
    work = {"right": solved(assignment), "wrong": solved(assignment, trace="trace = np.max")}
    grade(assignment, {f"{student}.ipynb": notebook for student, notebook in work.items()})
    assert {s: row["trace"] for s, row in exported(assignment).items()} == {
        "right": "2",
        "wrong": "0",
    }
