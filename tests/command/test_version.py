"""The version changes with the code, and so does a grade's claim to be current."""

import shutil
import sys

import pytest
from packaging.version import Version

from ..helpers import ROOT, grade, run, solved


@pytest.fixture
def checkout(tmp_path):
    for name in ("autograder", "mvncourse", "mvnkit", "chapters", "exercises/checks"):
        shutil.copytree(ROOT / name, tmp_path / name)
    return tmp_path


def edit(path):
    path.write_text(path.read_text("utf-8") + "\n# An edit.\n", "utf-8")


def test_the_version_follows_what_is_shipped_and_nothing_else(checkout):
    def version():
        return Version(run(sys.executable, "-m", "mvncourse", "--version", cwd=checkout))

    seen = [version()]
    assert seen[0] > Version("0.1.0")
    for name in ["mvnkit/__init__.py", "autograder/hooks.py", "exercises/checks/cholesky.py"]:
        edit(checkout / name)
        seen.append(version())
    assert len(set(seen)) == 4

    (checkout / "exercises/gradebook.db").write_text("private")
    chapter = checkout / "chapters/index.md"
    chapter.write_bytes(chapter.read_bytes().replace(b"\n", b"\r\n"))
    assert version() == seen[-1]


@pytest.mark.slow
def test_another_version_of_the_grader_grades_again(assignment, checkout):
    def grade_with_the_copy():
        words = ["-m", "mvncourse", "grade", "cholesky", "--course", assignment.course.folder]
        return run(sys.executable, *words, cwd=checkout)

    grade(assignment, {"s1.ipynb": solved(assignment)})
    assert "Unchanged since they were graded: 1" in grade_with_the_copy()
    edit(checkout / "autograder/judge/__init__.py")
    assert "Graded 1/1" in grade_with_the_copy()
