"""An instructor who has installed the wheel as a tool, on the newest Python."""

import zipfile

import pytest

from autograder.course.assignment import Assignment
from autograder.feedback import page_path
from mvncourse.program import find_course
from mvncourse.scaffold import copy_course
from mvncourse.synthetic import solutions

from ..helpers import FULL, as_bytes, solved, zipped
from ..jupyterlab import answer_in_jupyterlab
from ..lms_files import canvas_gradebook
from ..releases import RELEASES
from .environments import NEWEST, PRIVATE

pytestmark = pytest.mark.slow


@pytest.fixture
def assignment(tool, tmp_path):
    tool("init", tmp_path / "course")
    tool("release", "cholesky", "--course", tmp_path / "course")
    return Assignment(find_course(tmp_path / "course"), "cholesky")


def files_in(folder):
    files = (path for path in folder.rglob("*") if "__pycache__" not in path.parts)
    return {path.relative_to(folder).as_posix() for path in files if path.is_file()}


def test_it_has_the_checkouts_version(tool):
    tool.assert_has_the_checkouts_version()


def test_the_wheel_holds_the_whole_course_and_nobodys_work(tool, wheel, tmp_path):
    copy_course(tmp_path)
    assert files_in(tool.packages / "mvncourse/template") == files_in(tmp_path) - {
        ".gitignore",
        "exercises/.mvncourse/baseline.zip",
    }
    with zipfile.ZipFile(wheel) as archive:
        assert [name for name in archive.namelist() if name.endswith(tuple(PRIVATE))] == []


def test_students_import_what_was_added_but_cannot_read_the_solutions(tool, assignment, tmp_path):
    template = tool.packages / "mvncourse/template/exercises/solutions.md"
    assert template.exists()
    work = solved(
        assignment,
        ex7=f"print(open({str(template)!r}).read())",
        ex8="import humanize; print(humanize.intcomma(10**6))",
    )
    (tmp_path / "s1.ipynb").write_bytes(as_bytes(work))
    tool("grade", "cholesky", tmp_path / "s1.ipynb", "--course", assignment.course.folder)
    page = page_path(assignment, "s1").read_text("utf-8")
    assert "PermissionError" in page
    assert "1,000,000" in page


def test_from_jupyterlab_through_canvas_to_the_gradebook(tool, assignment, browser, tmp_path):
    answers = solutions(assignment) | {"ex6-written": "Column 2 changes its sign."}
    saved, shown = answer_in_jupyterlab(assignment, answers, browser, tmp_path, tool.python)
    assert f"{FULL} of {FULL} automatic points" in shown.summary
    assert f'"version": "{NEWEST}.'.encode() in saved

    (tmp_path / "submissions.zip").write_bytes(zipped({"leesam_102_9_cholesky.ipynb": saved}))
    (tmp_path / "gradebook.csv").write_text(canvas_gradebook([""] * 5), "utf-8")
    course = ["--course", assignment.course.folder]
    tool("grade", "cholesky", tmp_path / "submissions.zip", *course)
    into = ["--into", tmp_path / "gradebook.csv", "--out", tmp_path / "upload.csv"]
    tool("export", "cholesky", *into, *course)
    # 18 of 20, on a column of 10.
    assert (tmp_path / "upload.csv").read_text("utf-8") == canvas_gradebook(["", "9", "", "", ""])


@pytest.mark.parametrize(
    "old",
    [RELEASES[0], *(pytest.param(each, marks=pytest.mark.exhaustive) for each in RELEASES[1:])],
    indirect=True,
)
def test_a_releases_book_builds_and_sends_no_reader_to_the_solutions(tool, old, tmp_path):
    old.mvncourse("init", tmp_path / "course")
    assert "Built the book" in tool("book", "--solutions", "--course", tmp_path / "course")
    pages = tmp_path / "course/_build/html/chapters"
    assert "DeprecationWarning" not in (pages / "09-precision.html").read_text("utf-8")
    assert "../wheels/mvnkit-" in (pages / "mvnkit.html").read_text("utf-8")
    assert "installed with the course" not in (pages / "mvnkit.html").read_text("utf-8")
