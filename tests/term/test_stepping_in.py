"""The instructor edits, removes and erases by hand, and nobody else's grade moves."""

import re
import shutil
import sqlite3
from contextlib import closing

import pytest

from .courses import moodle, worksheet
from .test_marks import DEADLINE, LATE

EARLY = "HW_sone_attempt_2027-01-30-10-00-00_ps.ipynb"


def folder_of(term, student):
    return term.assignment().folder("submitted", student)


@pytest.fixture
def pairs(term):
    groups = term.file("groups.csv", "Username,Group\nsone,A\nstwo,A\nsthree,B\nsfour,B\n")
    term.run("roster", groups, "--assignment", "ps")
    return term


def test_an_earlier_attempt_that_is_put_back_has_its_own_time_unless_a_timestamp_says(term):
    term.set(DEADLINE)
    term.grade({EARLY: term.work(proof="A."), LATE: term.work(proof="B.")})
    (folder_of(term, "sone") / "ps.ipynb").write_bytes(term.work(proof="A."))
    term.run("grade", "ps")
    assert term.scores() == {"sone": "4"}
    (folder_of(term, "sone") / "timestamp.txt").write_text("2027-02-02 10:00:00 UTC")
    assert term.scores() == {"sone": "2.5"}


def test_an_edit_that_outlives_its_download_is_flagged(term):
    term.grade({"s1.ipynb": term.work()})
    term.grade({"s1.ipynb": term.work(right=False)})
    (folder_of(term, "s1") / "timestamp.txt").write_text("2027-01-30 10:00:00 UTC")
    term.run("undo", "ps")
    assert "its download was taken back" in term.notes()["s1"]


def test_removed_work_stays_away_until_its_own_download_is_loaded_again(term):
    first = term.zip({"s1.ipynb": term.work(proof="So."), "s2.ipynb": term.work()})
    term.run("grade", "ps", first)
    term.mark("s1", 2)
    shutil.rmtree(folder_of(term, "s1"))
    assert "no longer counts" in term.run("status")
    term.grade({"s1.ipynb": term.work(right=False)})
    term.run("undo", "ps")
    assert term.scores() == {"s2": "4"}
    term.run("grade", "ps", first)
    assert term.scores() == {"s1": "6", "s2": "4"}


def test_removing_a_duplicate_leaves_the_students_other_work_once_the_two_are_linked(term):
    term.grade({EARLY: term.work()})
    term.grade({"ann@example.org.ipynb": term.work(right=False)})
    shutil.rmtree(folder_of(term, "ann@example.org"))
    term.run("roster", term.file("class.csv", "Username,Email\nsone,ann@example.org\n"))
    assert term.scores() == {"sone": "4"}


def test_removing_the_member_who_handed_in_leaves_the_partner_the_grade(pairs):
    pairs.grade({EARLY: pairs.work()})
    pairs.set('[course]\nremoved_students = ["sone"]')
    assert pairs.scores() == {"stwo": "4"}


def test_forgetting_a_member_leaves_the_group_its_extension_and_its_latest_attempt(pairs):
    pairs.set(DEADLINE + "extensions.sone = 2027-02-05T12:00:00")
    pairs.grade({LATE: pairs.work(proof="Ours.")})
    pairs.grade({EARLY: pairs.work(right=False)}, day=(2027, 1, 30))
    pairs.mark("sone", 2)
    pairs.run("forget", "sone", "--yes")
    pairs.run("grade", "ps")
    assert pairs.scores() == {"stwo": "6"}


def test_a_mailbox_is_no_id_where_it_is_a_classmates_username(term):
    roster = "Username,Email,Name\njlee,joanna@example.org,Joanna Lee\nu7,jlee@example.com,Jim Lee"
    term.set(DEADLINE + "extensions.jlee = 2027-02-05T12:00:00")
    term.run("roster", term.file("class.csv", roster))
    term.grade({LATE.replace("sone", each): term.work() for each in ("jlee", "u7")})
    assert term.scores() == {"jlee": "4", "u7": "1"}


def test_namesakes_without_ids_each_get_the_file_that_is_given_to_their_handle(term):
    term.run("roster", term.file("class.csv", "Name\nAnn Lee\nAnn Lee\n"))
    for handle, right in [("@1", True), ("@2", False)]:
        term.run("grade", "ps", term.file("a.ipynb", term.work(right=right)), "--student", handle)
    assert "Total: 4" in term.run("show", "@1")
    assert "Total: 0" in term.run("show", "@2")


def test_the_students_of_a_download_that_was_taken_back_raise_no_question(term):
    term.grade({moodle("Student One", 5): term.work()}, day=(2026, 1, 30))
    term.run("undo", "ps")
    term.grade({moodle("Student One", 11): term.work()})
    term.grade({moodle("Student One", 21): term.work(name="next")}, "next")
    assert [row["total"] for row in term.rows().values()] == ["8"]


def test_a_worksheets_time_is_flagged_on_work_that_came_after_it_or_before(term):
    term.set(DEADLINE)
    term.grade({moodle("Student One", 11): term.work(right=False)}, day=(2027, 1, 30))
    term.fill(worksheet([""], times=["Saturday, 30 January 2027, 10:00 AM"]))
    term.grade({moodle("Student One", 11): term.work()}, day=(2027, 2, 4))
    assert "may be of another attempt" in term.notes()["11"]
    term.fill(worksheet([""], times=["Tuesday, 2 February 2027, 10:00 AM"]))
    assert (term.scores(), term.notes()) == ({"11": "2.5"}, {})
    term.run("undo", "ps")
    assert "may be of another attempt" in term.notes()["11"]


def test_a_backup_that_is_put_back_into_the_same_folder_is_noticed(term, tmp_path):
    term.grade({EARLY: term.work(right=False)})
    backup = shutil.copytree(term.folder, tmp_path / "backup")
    term.grade({LATE: term.work()})
    shutil.rmtree(term.folder / "history")
    shutil.copytree(backup / "history", term.folder / "history")
    shutil.copy(backup / "gradebook.db", term.folder)
    assert "an older copy" in term.run("grade", "ps")
    assert "its time of handing in" in term.notes()["sone"]


def test_an_assignment_whose_source_is_gone_is_not_passed_over(term):
    term.grade({"s1.ipynb": term.work()})
    shutil.rmtree(term.folder / "source/ps")
    for words in (["forget", "s1", "--yes"], ["export", "--out", term.folder / "totals.csv"]):
        assert "ps has submissions, and no notebook" in term.refusal(*words)


def test_forgetting_who_uploaded_for_a_group_leaves_its_emailed_work_and_no_trace(term):
    groups = "ID,Name,Group\n41001,Zebulon Quixote,Team 2\n41002,Bo Two,Team 2\n"
    term.run("roster", term.file("groups.csv", groups))
    term.grade({"team2_41001_9001_ps.ipynb": term.work(right=False)})
    term.run("grade", "ps", term.file("mail.ipynb", term.work(proof="So.")), "--student", "41002")
    term.mark("41001", 2)
    term.run("forget", "41001", "--yes")
    term.run("grade", "ps")
    assert (term.scores(), term.notes()) == ({"41002": "6"}, {})
    with closing(sqlite3.connect(term.folder / "gradebook.db")) as database:
        assert not re.search(r"\b41001\b|Quixote", "".join(database.iterdump()))


def test_a_student_who_is_not_on_the_roster_is_refused(pairs):
    file = pairs.file("a.ipynb", pairs.work())
    assert "knows no student 'sonne'" in pairs.refusal("grade", "ps", file, "--student", "sonne")


def test_a_score_from_nbgraders_api_is_a_mark_and_a_penalty_from_there_is_refused_aloud(term):
    term.set(DEADLINE)
    term.grade({LATE: term.work(proof="So.")})
    with term.assignment().course.gradebook() as gradebook:
        gradebook.find_grade("x-proof", "ps", "ps", "sone").manual_score = 2
        gradebook.find_submission_notebook("ps", "ps", "sone").late_submission_penalty = 0
        gradebook.db.commit()
    assert "grant an extension" in term.run("status")
    assert (term.scores(), term.notes()) == ({"sone": "3"}, {})
