"""The term at a glance, and its totals."""

import re

import openpyxl
import pytest

from .courses import canvas, moodle, worksheet, worth

EMPTY = ["", "", ""]


def next_command(term):
    return re.search(r"ps: .*\n(?:  .*\n)*?  Next: mvncourse (\w+)|$", term.run("status"))[1]


def test_status_names_each_next_step(term):
    assert next_command(term) == "grade"
    term.grade({"s1.ipynb": term.work(proof="So."), "s2.ipynb": b"{"})
    assert "1 submission could not be graded" in term.run("status")
    assert next_command(term) == "mark"
    term.mark("s1", 1)
    assert next_command(term) == "export"
    term.scores()
    assert "ps: 1 of 2 graded, and exported" in term.run("status")
    assert next_command(term) is None
    term.mark("s1", 2)
    assert "1 grade changed since the export" in term.run("status")
    term.edit_source(lambda _, cells: worth(3, cells["x-test"]))
    assert next_command(term) == "release"
    term.run("release", "ps")
    assert next_command(term) == "grade"


@pytest.mark.parametrize("has_roster", [False, True])
def test_totals_join_moodles_changing_numbers(term, has_roster):
    right, later = term.work(), term.work(name="next")
    term.grade({moodle("Student One", 11): right, moodle("Student Two", 12): right})
    term.grade({moodle("Student Two", 11): later, moodle("Student Three", 12): b"{"}, "next")
    if has_roster:
        term.run("roster", term.file("sheet.csv", worksheet([""] * 4)))
    path = term.file("totals.xlsx", b"")
    term.run("export", "--out", path)
    header, *rows = openpyxl.load_workbook(path).active.values
    assert header == ("student", "name", "next", "ps", "total", "max_total", "note")
    assert {row[1]: row[2:6] for row in rows} == {
        "Student One": (None, 4, 4, 12),
        "Student Two": (4, 4, 8, 12),
        "Student Three": (None, None, None, 12),
    } | ({"Student Four": (None, None, 0, 12)} if has_roster else {})


def test_namesakes_totals_are_not_guessed(term):
    term.grade({moodle("Sam Lee", 11): term.work(), moodle("Sam Lee", 12): term.work(right=False)})
    term.grade({moodle("Sam Lee", 21): term.work(name="next")}, "next")
    rows = term.rows()
    assert [rows[student]["total"] for student in ("11", "12", "21")] == ["", "", ""]
    assert "Which student is 21 (Sam Lee) in next?" in rows["21"]["note"]
    term.run("roster", "--same", "21", "12")
    assert sorted(row["total"] for row in term.rows().values()) == ["4", "4"]


def test_a_removed_student_leaves_the_totals_under_any_id(term):
    term.grade({moodle("Student One", 11): term.work(), moodle("Student Two", 12): term.work()})
    term.run("roster", term.file("sheet.csv", worksheet(["", ""])))
    term.set('[course]\nremoved_students = ["Two@example.org"]')
    assert list(term.rows()) == ["one@example.org"]


def test_into_fills_every_column_that_matches(term):
    term.grade({"sone.ipynb": term.work(), "stwo.ipynb": term.work()})
    term.grade({"A2.ipynb": term.work(name="next")}, "next")
    assert term.fill(canvas(EMPTY), name="")[0] == canvas(["4", "4", ""], second=["", "8", ""])
    filled, printed = term.fill(canvas(EMPTY).replace("next", "other"), name="")
    assert filled == canvas(["4", "4", ""]).replace("next", "other")
    assert "next: lms.csv has no columns" in printed
