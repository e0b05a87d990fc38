"""Rosters and groups: every grade reaches its own people, and nobody else."""

import json
import zipfile

import nbformat
import pytest

from ..helpers import zipped
from .courses import canvas, moodle, worksheet

DEADLINE = """
[lateness]
timezone = "Europe/Berlin"
percent_per_day = 25
[assignments.ps]
due = 2027-02-01T23:59
"""
ON_TIME, LATE = "Monday, 1 February 2027, 11:37 PM", "Tuesday, 2 February 2027, 10:37 AM"
EMPTY = ["", "", ""]


def test_moodles_groups_get_their_own_grades_and_the_worksheets_times(term, tmp_path):
    def sheet(grades):
        groups, times = ["Pair B", "Pair A", "Pair A", "Pair B"], [ON_TIME, LATE, LATE, ON_TIME]
        return worksheet(grades, groups=groups, times=times)

    term.set(DEADLINE)
    # The groups' numbers are those of two participants too.
    term.grade({moodle("Pair A", 11): term.work(), moodle("Pair B", 12): term.work(right=False)})
    filled, _ = term.fill(sheet([""] * 4), "--feedback", tmp_path / "back.zip")
    assert filled == sheet(["0", "2.5", "2.5", "0"])
    with zipfile.ZipFile(tmp_path / "back.zip") as archive:
        assert b"late penalty of 1.5" in archive.read(
            "Pair A_11_assignsubmission_file_/feedback.html"
        )
        assert len(archive.namelist()) == 2
    expected = {"one": "0", "two": "2.5", "three": "2.5", "four": "0"}
    assert term.scores() == {f"{name}@example.org": score for name, score in expected.items()}

    term.set(DEADLINE + 'extensions = { three = "3 Feb 2027" }')
    assert term.scores()["two@example.org"] == "4"


def test_a_groups_number_is_never_taken_for_a_participants(term):
    term.grade({moodle("Pair A", 11): term.work()})
    filled, printed = term.fill(worksheet(EMPTY))
    assert filled == worksheet(EMPTY)
    assert "Is 11 (Pair A) in ps the student one@example.org" in printed


GROUP_FILES = {
    "ids": "id,group\n41001,Pair 1\n41002,Pair 1\n41003,Pair 2\n",
    "logins, from Excel": "\ufeffUsername;Team;\r\nSONE ;Pair 1;;\r\nstwo;Pair 1;;\r\n;;;\r\n",
    "names": 'Name,Group\nStudent One,A\n"Two, Student",A\nStudent Three,B\n',
    "a row for each group": "Group,Member 1,Member 2\nx,A1,A2\ny,A3,\n",
    "a cell for each group": 'Members\n"sone, stwo"\nsthree\n',
    "Canvas's own": "name,canvas_user_id,user_id,login_id,sections,group_name,canvas_group_id\n"
    '"One, Student",41001,A1,sone,S1,Pair 1,5\n"Two, Student",41002,A2,stwo,S1,Pair 1,5\n',
}


@pytest.mark.parametrize("kind", GROUP_FILES)
def test_canvas_pairs_both_get_the_grade_once_they_are_known(term, kind):
    term.grade({"pair1_41001_9001_ps.ipynb": term.work()})
    assert term.fill(canvas(EMPTY))[0] == canvas(EMPTY)
    term.run("roster", term.file("groups.csv", GROUP_FILES[kind]))
    filled, printed = term.fill(canvas(EMPTY))
    assert filled == canvas(["4", "4", ""])
    assert "Flags" not in printed


def test_groups_do_not_reach_into_an_assignment_that_each_did_alone(term):
    term.run("roster", term.file("groups.csv", "Username,Group\na,1\nb,1\nc,2\nd,2\ne,3\nf,3\n"))
    term.grade({f"{name}.ipynb": term.work(right=name != "b") for name in "abcde"})
    assert (term.scores(), term.notes()) == (dict.fromkeys("acde", "4") | {"b": "0"}, {})


def test_groups_that_name_no_assignment_are_asked_about_and_not_assumed(term, tmp_path):
    groups = term.file("groups.csv", "Username,Group\na,1\nb,1\nc,2\nd,2\n")
    term.run("roster", groups)
    term.grade({"a.ipynb": term.work(), "d.ipynb": term.work(right=False)})
    assert list(term.scores()) == ["a", "d"]
    assert "--assignment" in term.notes()["a"]
    assert term.rows()["b"]["total"] == ""
    term.run("roster", groups, "--assignment", "ps")
    assert (term.scores(), term.notes()) == ({"a": "4", "b": "4", "c": "0", "d": "0"}, {})
    term.run("export", "ps", "--out", tmp_path / "a.csv", "--feedback", tmp_path / "back.zip")
    with zipfile.ZipFile(tmp_path / "back.zip") as archive:
        assert sorted(archive.namelist()) == ["a.html", "b.html", "c.html", "d.html"]

    term.grade({"a.ipynb": term.work(name="next")}, "next")
    assert term.scores("next") == {"a": "4"}


def test_where_two_members_hand_in_each_keeps_their_own_and_the_third_gets_none(term):
    groups = term.file("groups.csv", "Username,Group\nsone,1\nstwo,1\nsthree,1\n")
    term.run("roster", groups, "--assignment", "ps")
    term.grade({"sone.ipynb": term.work(), "stwo.ipynb": term.work(right=False)})
    filled, printed = term.fill(canvas(EMPTY))
    assert filled == canvas(["4", "0", ""])
    assert "Three, Student: it is not sure which submission is theirs" in printed
    assert "Three" not in term.page("sone")


def test_next_weeks_groups_do_not_change_exported_grades(term):
    term.run("roster", term.file("groups.csv", "id,Group\n41001,Pair 1\n41002,Pair 1\n"))
    term.grade({"pair1_41001_9001_ps.ipynb": term.work()})
    term.fill(canvas(EMPTY))
    others = term.file("groups.csv", "id,Group\n41001,Pair 1\n41003,Pair 1\n")
    assert "exported with other groups" in term.refusal("roster", others)
    term.run("roster", others, "--assignment", "next")
    assert term.fill(canvas(EMPTY))[0] == canvas(["4", "4", ""])


@pytest.mark.parametrize("order", ["roster zip mail", "zip mail roster", "zip roster mail"])
def test_an_emailed_file_finds_its_moodle_participant(term, order):
    steps = {
        "roster": ["roster", term.file("sheet.csv", worksheet(EMPTY))],
        "zip": ["grade", "ps", term.zip({moodle("Student One", 11): term.work(right=False)})],
        "mail": ["grade", "ps", term.file("One@example.org.ipynb", term.work())],
    }
    for step in order.split():
        term.run(*steps[step])
    term.run(*steps["zip"])
    assert term.fill(worksheet(EMPTY))[0] == worksheet(["4", "", ""])
    assert (len(term.scores()), term.notes()) == (1, {})
    term.run("undo", "ps")
    assert term.fill(worksheet(EMPTY))[0] == worksheet(["0", "", ""])


def test_another_assignments_worksheet_gets_no_grade(term):
    term.grade({moodle("Student One", 11): term.work()})
    term.fill(worksheet(EMPTY))
    other = term.file("other.csv", worksheet(EMPTY, first=21))
    assert "None of the 1" in term.refusal(
        "export", "ps", "--into", other, "--out", other.with_name("a.csv")
    )


def test_a_name_that_disagrees_gets_no_grade_until_course_toml_says_so(term):
    term.grade(
        {"onestudent_41001_1_ps.ipynb": term.work(), "onestudent_41002_2_ps.ipynb": term.work()}
    )
    filled, printed = term.fill(canvas(EMPTY))
    assert filled == canvas(["4", "", ""])
    assert "Is 41002 (onestudent) in ps the student" in printed
    term.set('[gradebook_ids]\n41002 = "stwo"')
    assert term.fill(canvas(EMPTY))[0] == canvas(["4", "4", ""])


def test_gradescope_names_its_students_and_their_groups(term):
    metadata = """---
submission_501:
  :submitters:
  - {":name": Student Two, ":sid": A2}
  - :name: Student One
    :sid:
    :email: sone@example.org
  :created_at: !ruby/object:ActiveSupport::TimeWithZone
    utc: &1 2027-02-01 23:00:05.746365000 Z
    time: *1
"""
    term.set(DEADLINE)
    files = {"submission_501/ps.ipynb": term.work(), "submission_metadata.yml": metadata}
    term.grade({f"assignment_77_export/{name}": content for name, content in files.items()})
    term.run("roster", term.file("class.csv", "Name,Email\nStudent One,sone@example.org\n"))
    # In Berlin that is a minute late.
    assert term.fill(canvas(EMPTY))[0] == canvas(["2.5", "2.5", ""])


def test_canvas_gets_feedback_that_opens_as_the_students_own_kind_of_file(term, tmp_path):
    proof = "```\n<script>alert(1)</script>"
    files = {"onestudent_41001_1_ps.ipynb": term.work(proof=proof)}
    term.grade(files | {"twostudent_41002_2_all.zip": zipped({"ps.ipynb": term.work()})})
    term.mark("41001", 1, comment="Say *why*.")
    term.fill(canvas(EMPTY), "--feedback", tmp_path / "back.zip")
    with zipfile.ZipFile(tmp_path / "back.zip") as archive:
        notebook = nbformat.from_dict(json.loads(archive.read("onestudent_41001_1_ps.ipynb")))
        assert zipfile.ZipFile(archive.open("twostudent_41002_2_all.zip")).namelist() == [
            "feedback.html"
        ]
    nbformat.validate(notebook)
    text = "".join("".join(cell.source) for cell in notebook.cells)
    assert "**5 / 6**" in text
    assert "Say *why*." in text
    assert f"````\n{proof}\n````" in text


def test_a_mark_follows_its_answer_when_a_roster_joins_two_ids(term):
    term.grade({"onestudent_41001_1_ps.ipynb": term.work(right=False, proof="So.")})
    term.mark("41001", 2)
    term.run("grade", "ps", term.file("sone.ipynb", term.work(proof="So.")))
    term.run("roster", term.file("class.csv", canvas(EMPTY)))
    assert term.scores() == {"sone": "6"}


def test_an_emailed_file_does_not_vanish_with_the_roster(term):
    term.run("roster", term.file("class.csv", canvas(EMPTY)))
    term.grade({"onestudent_41001_1_ps.ipynb": term.work(right=False)})
    term.run("grade", "ps", term.file("sone.ipynb", term.work()))
    assert term.scores() == {"41001": "4"}
    term.run("roster", "--remove", "class.csv")
    term.run("grade", "ps")
    assert term.scores() == {"41001": "0", "sone": "4"}


def test_when_a_gradescope_group_splits_the_mark_stays_with_the_work(term):
    def export(*submissions, day):
        files, lines = {}, []
        for number, sids, notebook in submissions:
            files[f"submission_{number}/ps.ipynb"] = notebook
            lines += [f"submission_{number}:", f"  :created_at: 2027-02-0{number} 10:00:00 Z"]
            lines += ["  :submitters:", *(f"  - :sid: {sid}" for sid in sids)]
        return term.grade(files | {"submission_metadata.yml": "\n".join(lines)}, day=(2027, 2, day))

    first, second = term.work(proof="Ours."), term.work(proof="Theirs.")
    export((1, ["A1", "A2"], first), (2, ["A3", "A4"], second), day=3)
    term.mark("A1", 2)
    term.mark("A3", 1)
    mine = term.work(right=False, proof="Mine.")
    export((1, ["A2"], first), (2, ["A4"], second), (4, ["A1"], mine), day=5)
    assert term.scores() == {"A1": "2", "A2": "6", "A3": "5", "A4": "5"}
    notes = term.notes()
    assert (list(notes), "missing from" in notes["A3"], "has changed" in notes["A1"]) == (
        ["A1", "A3"],
        True,
        True,
    )


def test_a_placeholder_is_no_group_and_those_in_none_are_listed(term):
    groups = term.file("groups.csv", "Team,Username\nNo team,a\nNo team,b\n1,c\n1,d\n,e\n")
    assert "no merged cells:\n  a\n  b\n  e\n" in term.run("roster", groups, "--assignment", "ps")
    term.grade({"a.ipynb": term.work()})
    assert term.scores() == {"a": "4"}


def test_an_extension_may_use_the_id_that_course_toml_gives(term):
    term.set(DEADLINE + 'extensions = { sone = 2027-02-05 }\n[gradebook_ids]\n7 = "sone"')
    term.grade({"7-9 - Student One - Feb 3, 2027 935 PM/ps.ipynb": term.work()})
    assert term.scores() == {"7": "4"}


def test_namesakes_on_two_rosters_are_two_students(term):
    for student in ("1001", "2001"):
        term.run("roster", term.file(f"{student}.csv", f"ID,Name\n{student},Sam Lee\n"))
    term.grade({"1001.ipynb": term.work(right=False), "2001.ipynb": term.work()})
    assert {s: row["total"] for s, row in term.rows().items()} == {"1001": "0", "2001": "4"}


def test_work_that_may_be_either_namesakes_has_no_owner_until_that_is_answered(term):
    term.run("roster", term.file("class.csv", "ID,Name\n1001,Sam Lee\n2001,Sam Lee\n"))
    term.grade({moodle("Sam Lee", 11): term.work()})
    assert "Which student is 11 (Sam Lee) in ps?" in term.run("status")
    assert {row["total"] for row in term.rows().values()} == {""}
    term.run("roster", "--different", "11", "1001")
    assert {s: row["total"] for s, row in term.rows().items()} == {"1001": "0", "2001": "4"}
    assert "became" in term.run("roster", "--same", "11", "1001")
    term.run("roster", "--different", "11", "2001")
    assert {s: row["total"] for s, row in term.rows().items()} == {"1001": "4", "2001": "0"}
    assert "question" not in term.run("status")


def test_a_link_by_name_alone_is_said_once(term):
    term.run("roster", term.file("class.csv", "ID,Name\n1001,Sam Lee\n"))
    assert "Linked by name alone" in term.grade({moodle("Sam Lee", 11): term.work()})
    assert "Linked by name alone" not in term.run("grade", "ps") + term.run("status")


def test_a_due_date_of_moodles_worksheet_is_an_extension(term):
    def sheet(grades):
        header, *rows = worksheet(grades, times=[LATE, LATE]).splitlines()
        dues = ["Wednesday, 3 February 2027, 11:59 PM", "Monday, 1 February 2027, 11:59 PM"]
        return f'{header},Due date\n{rows[0]},"{dues[0]}"\n{rows[1]},"{dues[1]}"\n'

    term.set(DEADLINE)
    term.grade({moodle("Student One", 11): term.work(), moodle("Student Two", 12): term.work()})
    assert term.fill(sheet(["", ""]))[0] == sheet(["4", "2.5"])


def test_a_namesakes_own_work_is_flagged_while_a_later_file_may_be_theirs(term):
    term.run("roster", term.file("class.csv", "ID,Name\n1001,Sam Lee\n2001,Sam Lee\n"))
    term.grade({"1001.ipynb": term.work(right=False)})
    term.run("grade", "ps", term.file("Sam Lee.ipynb", term.work()))
    assert "may be the one that should count" in term.notes()["1001"]
