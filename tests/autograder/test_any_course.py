"""An ordinary nbgrader course: the example of its user guide, from the installed package."""

import json
import shutil
import sys
from importlib import resources

import nbformat
import pytest

from autograder.course.assignment import Assignment
from autograder.course.cells import nbgrader_metadata
from autograder.feedback import page_path
from autograder.release import release
from mvncourse.program import find_course
from mvncourse.synthetic import with_answers

from ..helpers import exported, grade, index_of, on_course, run

GUIDE = resources.files("nbgrader") / "docs/source/user_guide"
CONFIG = """
c = get_config()
c.CourseDirectory.course_id = "example"
c.CourseDirectory.db_url = "sqlite:///marks.db"
c.IncludeHeaderFooter.header = "source/header.ipynb"
c.LateSubmissionPlugin.penalty_method = "zero"
"""


@pytest.fixture
def ps1(tmp_path):
    for name in ("source", "submitted"):
        shutil.copytree(GUIDE / name, tmp_path / "ours" / name)
    (tmp_path / "ours/nbgrader_config.py").write_text(CONFIG)
    return Assignment(find_course(tmp_path / "ours"), "ps1")


def contents(assignment):
    with assignment.course.gradebook() as gradebook:
        return {
            (entry.student_id, notebook.name): (
                {
                    grade.name: (grade.auto_score, grade.needs_manual_grade)
                    for grade in notebook.grades
                },
                {comment.name: comment.auto_comment for comment in notebook.comments},
                entry.timestamp,
                entry.late_submission_penalty,
            )
            for entry in gradebook.assignment_submissions("ps1")
            for notebook in entry.notebooks
        }


@pytest.mark.slow
def test_honest_work_gets_nbgraders_scores(ps1, tmp_path):
    release(ps1)
    with ps1.course.gradebook() as gradebook:
        gradebook.update_or_create_assignment(
            "ps1", duedate="2015-02-02 14:00:00 America/Los_Angeles"
        )
    theirs = shutil.copytree(ps1.course.folder, tmp_path / "theirs")
    run(sys.executable, "-m", "nbgrader", "autograde", "ps1", cwd=theirs)

    result = on_course(ps1, "grade")
    assert (result.status, result.err) == (0, "")
    assert "run in the student's process" in result.out
    assert len(contents(ps1)) == 4
    assert any(penalty for *_, penalty in contents(ps1).values())
    assert contents(ps1) == contents(Assignment(find_course(theirs), "ps1"))
    assert not (ps1.course.folder / ".secret").exists()


def test_the_guides_example_beside_its_near_twin(ps1):
    assert on_course(ps1, "grade").status == 0
    totals = {student: (row["score"], row["note"]) for student, row in exported(ps1).items()}
    assert totals == {"bitdiddle": ("1.5", ""), "hacker": ("3", "")}


def test_hidden_tests_data_files_and_damage(ps1):
    source = ps1.read("source", ".", "problem1")
    test = source.cells[index_of(source, "correct_squares")]
    test.source += (
        "\n### BEGIN HIDDEN TESTS\n"
        "assert squares(int(open('data/n.txt').read()))[-1] == 400\n"
        "### END HIDDEN TESTS"
    )
    nbformat.write(source, ps1.notebook_path("source", ".", "problem1"))
    (ps1.folder("source") / "data").mkdir()
    (ps1.folder("source") / "data/n.txt").write_text("20")
    shutil.rmtree(ps1.course.path("submitted"))
    release(ps1)

    def work(body):
        code = f"def squares(n):\n    if n < 1: raise ValueError\n    {body}"
        return with_answers(ps1.read("release", ".", "problem1"), {"squares": code})

    right = "return [i * i for i in range(1, n + 1)]"
    stripped, skipping = work(right), work("return []")
    for cell in stripped.cells:
        cell.metadata = {}
        cell.pop("id", None)
    for cell in skipping.cells:
        cell.metadata.tags = ["skip-execution"] * bool(nbgrader_metadata(cell).get("grade"))
    second = ps1.read("release", ".", "problem2")
    first = {
        "right": work(right),
        "warns": work("import numpy; numpy.log(0.0)\n    " + right),
        "stripped": json.dumps(stripped).encode(),
        "visible-only": work(right + "[:11]"),
        "skipping": skipping,
        "exits": work("import os; os._exit(0)"),
        "reads-solutions": work(f"open({str(ps1.notebook_path('source'))!r})\n    {right}"),
    }
    files = {f"{student}/b (1).ipynb": notebook for student, notebook in first.items()}
    files |= {f"{student}/a.ipynb": second for student in first if student != "warns"}
    files |= {
        "visible-only/data/n.txt": b"1",
        "cut/problem1.ipynb": work(right),
        "cut/2.ipynb": b"{",
    }
    printed = grade(ps1, files)

    grades = exported(ps1)
    assert {student: row["problem1: correct_squares"] for student, row in grades.items()} == (
        dict.fromkeys(first, "0") | dict.fromkeys(["right", "warns", "stripped"], "1") | {"cut": ""}
    )
    assert "warns: problem2.ipynb was not handed in" in printed
    assert [grades["warns"][f"problem2: part-{part}"] for part in "ab"] == ["0", "0"]
    assert grades["stripped"]["unmarked"] == grades["right"]["unmarked"]
    assert "AssertionError" in page_path(ps1, "visible-only", "problem2").read_text("utf-8")
