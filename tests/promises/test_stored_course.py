"""A course that a release made, graded and marked opens whole.

tests/installs/test_instructor.py builds its book, on the newest Python.
"""

import json
import re
import shutil
import signal
import sqlite3
import sys
import zipfile
from contextlib import closing
from types import SimpleNamespace
from urllib.request import Request, urlopen

import nbformat
import pytest

from autograder.course.assignment import Assignment
from autograder.feedback import page_path, report_path
from mvncourse.program import find_course
from mvncourse.synthetic import with_id

from ..helpers import (
    FULL,
    PATIENCE,
    as_bytes,
    exported,
    free_port,
    grade,
    on_course,
    read_grades,
    run,
    solved,
    started,
    zipped,
)
from ..lms_files import LITTER, blackboard_download, blackboard_gradebook

pytestmark = pytest.mark.slow

SETTINGS = """format = 1
[course]
title = "STAT 201"
book_url = "https://example.org/mvn"
personal_numbers = true
[lateness]
timezone = "America/New_York"
percent_per_day = 10
[assignments.cholesky]
due = 2027-02-01T22:35:00
extensions = { u_102 = 2027-02-02T23:00:00 }
"""
#: Of 18 automatic points, u_101 has all and u_102 lacks 3. u_102 is one day past an extension,
#: which costs 2. The marker gives u_101 1.5, and u_102 1 with 0.5 of extra credit.
SCORES = {"u_101": "19.5", "u_102": "14.5", "u_103": "18", "u_104": ""}
MARKS = {"u_101": (1.5, None), "u_102": (1, 0.5)}


def work_for(assignment):
    written = {"ex6-written": "Column 2 changes its sign."}
    return {
        "right": solved(assignment, **written),
        "partly": solved(assignment, sample="", **written),
        "blank": assignment.read("release"),
        "damaged": as_bytes(solved(assignment))[:999],
    }


def mark_in_formgrader(old, assignment):
    """Send the release's own marking server what its page sends."""
    options = ["--no-browser", "--port", free_port()]
    with started(assignment, "mark", *options, cwd=old.folder, **old.environment) as server:
        address = next(line for line in server.stdout if "Mark at" in line).split()[-1]
        origin, token = re.match(r"http://[^/]+", address)[0], address.partition("token=")[2]

        def put(path, fields):
            headers = {"Authorization": f"token {token}"}
            url, body = f"{origin}/formgrader/api/{path}", json.dumps(fields).encode()
            urlopen(Request(url, body, headers, method="PUT")).close()

        for student, (score, extra) in MARKS.items():
            with assignment.course.gradebook() as gradebook:
                where = ("ex6-written", "cholesky", "cholesky", student)
                mark, comment = gradebook.find_grade(*where).id, gradebook.find_comment(*where).id
            put(f"grade/{mark}", {"manual_score": score, "extra_credit": extra})
            put(f"comment/{comment}", {"manual_comment": f"A remark to {student}."})
        server.send_signal(signal.SIGINT)
        assert server.wait(PATIENCE) == 0


@pytest.fixture(scope="module")
def stored(old, tmp_path_factory):
    """The course, and the files that the release exported from it."""
    root = tmp_path_factory.mktemp("stored")
    course = ["--course", root / "course"]
    old.mvncourse("init", root / "course")
    (root / "course/exercises/course.toml").write_text(SETTINGS)
    old.mvncourse("release", "cholesky", *course)
    assignment = Assignment(find_course(root / "course"), "cholesky")

    files = blackboard_download(work_for(assignment)) | LITTER | {"stray.txt": b""}
    for name, notebook in files.items():
        if not isinstance(notebook, bytes):
            files[name] = as_bytes(with_id(notebook, re.search(r"u_\d+", name)[0]))
    (root / "download.zip").write_bytes(zipped(files))
    old.mvncourse("grade", "cholesky", root / "download.zip", *course)
    mark_in_formgrader(old, assignment)

    (root / "lms.xls").write_text(blackboard_gradebook([""] * 5), "utf-16-le", newline="")
    old.mvncourse("export", "cholesky", "--out", root / "grades.csv", *course)
    old.mvncourse("export", "cholesky", *lms_options(root, root), *course)
    assert {s: row["score"] for s, row in read_grades(root / "grades.csv").items()} == SCORES
    return SimpleNamespace(root=root, course=root / "course")


def lms_options(source, target):
    outputs = ["--out", target / "filled.xls", "--feedback", target / "feedback.zip"]
    return ["--into", source / "lms.xls", *outputs]


@pytest.fixture
def assignment(stored, tmp_path):
    return Assignment(find_course(shutil.copytree(stored.course, tmp_path / "course")), "cholesky")


def database_rows(course):
    with closing(sqlite3.connect(course / "exercises/gradebook.db")) as database:
        tables = ("student", "submitted_assignment", "submitted_notebook", "grade", "comment")
        return [database.execute(f"SELECT * FROM {each} ORDER BY id").fetchall() for each in tables]


def submitted_files(course):
    """Return the contents of the students' files, of whichever attempt."""
    files = (course / "exercises/submitted").rglob("*")
    return {path.read_bytes() for path in files if path.is_file() and path.name != ".receipt.json"}


def assert_nothing_is_lost(assignment, stored):
    course = assignment.course.folder.parent
    assert exported(assignment) == read_grades(stored.root / "grades.csv")
    assert database_rows(course) == database_rows(stored.course)
    kept = {path.read_bytes() for path in (course / "exercises/history/files").iterdir()}
    assert submitted_files(course) < submitted_files(stored.course) <= kept
    assert "A remark to u_102." in page_path(assignment, "u_102").read_text("utf-8")
    assert "stray.txt" in report_path(assignment).read_text("utf-8")


def test_it_exports_what_the_release_exported(assignment, stored, tmp_path):
    assert on_course(assignment, "export", *lms_options(stored.root, tmp_path)).status == 0
    assert (tmp_path / "filled.xls").read_bytes() == (stored.root / "filled.xls").read_bytes()
    with (
        zipfile.ZipFile(tmp_path / "feedback.zip") as now,
        zipfile.ZipFile(stored.root / "feedback.zip") as before,
    ):
        assert now.namelist() == before.namelist()
    assert_nothing_is_lost(assignment, stored)


def test_grading_its_download_again_keeps_scores_marks_and_attempts(assignment, stored, old):
    result = on_course(assignment, "grade", stored.root / "download.zip")
    assert (result.status, result.err) == (0, "")
    expected = "Unchanged since they were graded" if old.has_todays_grader() else "Graded 4/4"
    assert expected in result.out
    assert_nothing_is_lost(assignment, stored)


def test_its_released_notebook_runs_and_is_graded_after_a_new_release(assignment, tmp_path):
    handout = shutil.copytree(assignment.folder("release"), tmp_path / "student")
    nbformat.write(with_id(solved(assignment), "s1"), handout / "cholesky.ipynb")
    run(sys.executable, "-m", "jupyter", "execute", "--inplace", "cholesky.ipynb", cwd=handout)
    saved = (handout / "cholesky.ipynb").read_bytes()
    assert f"{FULL} of {FULL} automatic points".encode() in saved

    assert on_course(assignment, "release").status == 0
    grade(assignment, {"s1.ipynb": saved})
    scores = {student: row["score"] for student, row in exported(assignment).items()}
    assert scores == SCORES | {"s1": str(FULL)}
