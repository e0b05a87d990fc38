"""A mark counts in silence only for what it was given to, and a score that moves says so."""

import pytest
from nbformat.v4 import new_code_cell

from ..helpers import as_bytes, index_of
from ..plain_courses import work
from .courses import canvas
from .random_terms import add_a_task

DEADLINE = """
[lateness]
timezone = "UTC"
percent_per_day = 25
[assignments.ps]
due = 2027-02-01T12:00:00
"""
LATE = "HW_sone_attempt_2027-02-03-10-00-00_ps.ipynb"


def with_helper(term, value):
    notebook = work(term.assignment(), x="x = helper")
    notebook.cells.insert(index_of(notebook, "x"), new_code_cell(f"helper = {value}"))
    return {"s1.ipynb": as_bytes(notebook)}


def mend_test(term, source):
    term.edit_source(lambda _, cells: cells["x-test"].update(source=source))
    term.run("release", "ps")
    return term.run("grade", "ps")


def test_an_override_is_flagged_when_code_in_another_cell_changes(term):
    term.grade(with_helper(term, 0))
    term.mark("s1", 1, grade_id="x-test")
    assert (term.scores(), term.notes()) == ({"s1": "1"}, {})
    term.grade(with_helper(term, 1))
    assert "changed since it was marked" in term.notes()["s1"]


def test_an_override_is_flagged_when_the_test_under_it_is_mended(term):
    term.grade({"s1.ipynb": term.work(right=False), "s2.ipynb": term.work(right=False)})
    term.mark("s1", 2, grade_id="x-test")
    mend_test(term, "assert x in (0, 1)")
    assert term.scores() == {"s1": "2", "s2": "4"}
    assert "gave 0% of the points when it was overridden, and now gives 100%" in term.notes()["s1"]
    term.mark("s1", None, grade_id="x-test")
    assert (term.scores(), term.notes()) == ({"s1": "4", "s2": "4"}, {})


def test_a_task_is_to_be_marked_again_when_the_cells_under_it_change(term):
    add_a_task(term)
    term.grade(with_helper(term, 1))
    term.mark("s1", 1, grade_id="x-task")
    term.grade(with_helper(term, "2 - 1"))
    assert "x-task: The answer has changed" in term.notes()["s1"]


def test_a_mark_that_returns_has_its_extra_credit(term):
    term.grade({"s1.ipynb": term.work(proof="First.")})
    term.mark("s1", 2, extra=0.5)
    term.grade({"s1.ipynb": term.work(proof="Second.")})
    term.mark("s1", 1)
    assert term.scores() == {"s1": "5"}
    term.run("undo", "ps")
    assert term.scores() == {"s1": "6.5"}


def test_a_mark_outlives_one_of_two_downloads_that_have_its_work(term):
    first = {"s1.ipynb": term.work(proof="First.")}
    term.grade(first)
    term.grade(first | {"s2.ipynb": term.work()})
    term.mark("s1", 2)
    term.run("undo", "ps")
    term.grade({"s1.ipynb": term.work(proof="Second.")})
    assert (term.scores(), list(term.notes())) == ({"s1": "6"}, ["s1"])


def test_a_score_that_a_mended_test_moves_is_listed_once_and_stays_among_the_changes(term):
    term.grade({"s1.ipynb": term.work(), "s2.ipynb": term.work(right=False)})
    assert "not exported yet" in term.run("changes")
    term.scores()
    printed = mend_test(term, "assert x == 2")
    assert "s1: 4 became 0." in printed
    change = "s1: 4 of 6 became 0 of 6. x-test went from 4 to 0, by its test."
    assert change in printed
    assert change not in term.run("grade", "ps")
    assert term.run("changes", "ps").strip().splitlines() == ["ps: 1 score changed.", f"  {change}"]
    term.scores()
    assert "no score has changed" in term.run("changes")


def test_a_test_that_is_edited_and_not_released_flags_the_scores(term):
    term.grade({"s1.ipynb": term.work()})
    term.edit_source(lambda _, cells: cells["x-test"].update(source="assert x == 2"))
    assert "not released" in term.notes()["s1"]


def test_show_tells_one_students_term(term):
    term.set(DEADLINE)
    term.run("roster", term.file("class.csv", canvas(["", "", ""])))
    term.grade({LATE: term.work(proof="So.")})
    term.scores()
    term.mark("sone", 1.5)
    printed = term.run("show", "one, student")
    for line in [
        "ps: 2.5 of 6",
        "Attempt in download.zip, handed in at 2027-02-03T10:00:00: counts.",
        "x-proof: 1.5 of 2, given by nbgrader",
        "Late penalty: 3.",
        "Since the export: 1 of 6 became 2.5 of 6. x-proof went from 0 to 1.5, by a mark by hand.",
        "Total: 2.5",
    ]:
        assert line in printed


def test_an_extension_in_nbgrader_holds_beside_the_due_date_of_course_toml(term):
    term.set(DEADLINE)
    term.grade({LATE: term.work()})
    assert term.scores() == {"sone": "1"}
    with term.assignment().course.gradebook() as gradebook:
        gradebook.grant_extension("ps", "sone", days=1)
    term.run("grade", "ps", "--force")
    assert term.scores() == {"sone": "2.5"}


@pytest.mark.parametrize("dates", [("02", "04"), ("04", "02")])
def test_the_later_of_two_extensions_holds(term, dates):
    extensions = "extensions = {{ sone = 2027-02-{}T12:00:00, A1 = 2027-02-{}T12:00:00 }}"
    term.set(DEADLINE + extensions.format(*dates))
    term.run("roster", term.file("class.csv", canvas(["", "", ""])))
    term.grade({LATE: term.work()})
    assert term.scores() == {"sone": "4"}


def test_late_work_that_is_sent_again_unchanged_stays_late(term):
    term.set(DEADLINE)
    term.grade({LATE: term.work()})
    term.run("grade", "ps", term.file("sone.ipynb", term.work()))
    assert (term.scores(), term.notes()) == ({"sone": "1"}, {})


def test_other_work_by_email_does_not_take_the_time_of_the_lms_and_is_flagged(term):
    term.set(DEADLINE)
    term.grade({LATE: term.work(right=False)})
    term.run("grade", "ps", term.file("sone.ipynb", term.work()))
    assert term.scores() == {"sone": "4"}
    assert "takes the place of a late attempt" in term.notes()["sone"]


def test_the_time_of_a_sign_up_form_is_no_time_of_handing_in(term):
    term.set(DEADLINE)
    term.grade({"sone.ipynb": term.work()})
    term.run("roster", term.file("form.csv", "Timestamp,Username\n2027-03-01 10:00:00,sone\n"))
    assert term.scores() == {"sone": "4"}


def test_extra_credit_on_a_question_of_no_points_stays_when_it_gets_some(term):
    term.set_points("x-test", 0)
    term.grade({"s1.ipynb": term.work()})
    term.mark("s1", None, extra=1, grade_id="x-test")
    term.set_points("x-test", 4)
    term.run("grade", "ps")
    assert term.scores() == {"s1": "5"}
