"""Bad input gets one line with the cause and the way out, and nothing is overwritten."""

import sys

import pytest

from ..helpers import mvncourse, on_course, run, solved, zipped
from ..ledgers import students_of

ZONE = "lateness.timezone = 'UTC'\n"


def assert_refused(result, *phrases):
    assert result.status == 1
    (line,) = result.err.splitlines()
    assert [phrase for phrase in phrases if phrase not in line] == []


@pytest.mark.parametrize("command", [["book"], ["release", "cholesky"], ["grade", "cholesky"]])
def test_no_course(command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert_refused(mvncourse(*command), "no course", "mvncourse init")


def test_unknown_assignment(released):
    result = mvncourse("--course", released.course.folder.parent, "grade", "colesky")
    assert_refused(result, "'colesky'", "has: cholesky")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (None, "does not exist"),
        (b"<html>Please sign in</html>", "not a zip"),
        (zipped({"s1.ipynb": b"{}"})[:-30], "cut short"),
        (zipped({"notes.txt": b""}), "no .ipynb"),
    ],
    ids=range(4),
)
def test_unreadable_download(assignment, tmp_path, content, cause):
    if content:
        (tmp_path / "a.zip").write_bytes(content)
    assert_refused(on_course(assignment, "grade", tmp_path / "a.zip"), "a.zip", cause)
    assert students_of(assignment) == []


def test_nothing_submitted_or_graded(assignment, tmp_path):
    assert_refused(on_course(assignment, "grade"), "Nobody", "DOWNLOAD")
    assert_refused(on_course(assignment, "export", "--out", tmp_path / "a.csv"), "no grades")


def test_export_does_not_overwrite_what_is_not_a_csv(assignment):
    assignment.folder("submitted", "s1").mkdir(parents=True)
    source = assignment.notebook_path("source")
    assert_refused(on_course(assignment, "export", "--out", source), "not a .csv")
    assert solved(assignment).cells


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("course.toml", "[limits]\ncell_seconds = -1", "limits.cell_seconds"),
        ("course.toml", "[course]\ntitel = 'A'", "course.titel"),
        ("course.toml", "[lateness]\ntimezone = 'Berlin'", "lateness.timezone"),
        ("course.toml", "[lateness]\npercent_per_day = '10%'", "lateness.percent_per_day"),
        ("course.toml", "[assignments.cholesky]\ndue = 2027-02-01", "lateness.timezone is missing"),
        (
            "course.toml",
            ZONE + "[assignments.cholesky]\ndue = 'Friday'",
            "assignments.cholesky.due",
        ),
        (
            "course.toml",
            ZONE + "[assignments.cholesky]\ndue = 2027-02-30",
            "due must be a date such as",
        ),
        ("course.toml", ZONE + "[assignments.colesky]\ndue = 2027-02-01", "assignments.colesky"),
        (
            "course.toml",
            ZONE + "[assignments.cholesky]\ndue = 2027-02-01\nextensions.s1 = 2026-02-04",
            "assignments.cholesky.extensions.s1",
        ),
        ("course.toml", "[course", "not valid TOML"),
        ("course.toml", "format = 99", "Upgrade"),
        ("nbgrader_config.py", "c = (", "nbgrader_config.py"),
        ("checks/cholesky.py", "import nowhere", "nowhere"),
        ("source/cholesky/cholesky.ipynb", "{", "not a readable notebook"),
        ("gradebook.db", "This is no database. " * 9, "gradebook"),
    ],
    ids=range(15),
)
def test_a_damaged_course(assignment, name, content, cause):
    (assignment.course.folder / name).write_text(content)
    assert_refused(on_course(assignment, "release"), cause)


@pytest.mark.parametrize("command", ["init", "demo"])
@pytest.mark.parametrize("target", [".", "_toc.yml"])
def test_someones_files_are_left_alone(command, target, tmp_path):
    (tmp_path / "_toc.yml").write_text("mine")
    assert_refused(mvncourse(command, tmp_path / target), "left alone")
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"_toc.yml": "mine"}


def test_help_does_not_wait_for_nbgrader():
    printed = run(sys.executable, "-X", "importtime", "-m", "mvncourse", "--help")
    assert "usage: mvncourse" in printed
    assert "nbgrader" not in printed
