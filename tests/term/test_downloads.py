"""Which attempt counts, whatever is loaded when, and taking a download back."""

import shutil
from itertools import permutations

import pytest

from ..ledgers import load_download, students_of, submitted_by
from ..plain_courses import submit
from .courses import canvas, moodle

ONE, TWO = moodle("Student One", 11), moodle("Student Two", 12)


def load(term, *downloads):
    for download in downloads:
        load_download(term.assignment(), download)


def counting(term, student):
    return submitted_by(term.assignment(), student)["ps.ipynb"]


@pytest.mark.parametrize(
    ("name", "student"),
    [
        ("onestudent_41001_9001_ps.ipynb", "41001"),
        (ONE, "11"),
        ("HW_sone_attempt_2027-02-01-10-00-00_ps.ipynb", "sone"),
        ("sone.ipynb", "sone"),
    ],
)
def test_an_emailed_replacement_outlives_the_same_work_in_any_later_download(term, name, student):
    wrong, right = term.work(right=False), term.work()
    first, email = term.zip({name: wrong}), term.file(f"{student}.ipynb", right)
    load(term, first, email)
    for again in (first, term.zip({name: wrong}, day=(2027, 2, 9)), email, first):
        load(term, again)
        assert counting(term, student) == right
    term.run("grade", "ps")
    assert (term.scores(), term.notes()) == ({student: "4"}, {})


def test_a_new_attempt_replaces_an_emailed_one_with_a_flag(term):
    term.grade({"onestudent_41001_9001_ps.ipynb": term.work(right=False)})
    term.run("grade", "ps", term.file("41001.ipynb", term.work()))
    term.grade({"onestudent_41001_9002_ps.ipynb": term.work(right=False, proof="New.")})
    assert term.scores() == {"41001": "0"}
    assert "not the one that came before it by e-mail" in term.notes()["41001"]
    # The way out that the flag names.
    submit(term.assignment(), "41001", {"ps.ipynb": term.work()})
    term.grade({"onestudent_41001_9002_ps.ipynb": term.work(right=False, proof="New.")})
    assert (term.scores(), term.notes()) == ({"41001": "4"}, {})


@pytest.mark.parametrize("order", list(permutations(range(3))))
def test_of_moodles_zips_the_newest_counts_in_any_order(term, order):
    zips = [
        term.zip(
            {ONE: term.work(proof=f"Draft {n}.")} | ({TWO: term.work()} if n else {}),
            (2027, 2, 1 + n),
        )
        for n in range(3)
    ]
    load(term, *(zips[n] for n in order), *zips[::-1])
    assert counting(term, "11") == term.work(proof="Draft 2.")
    term.run("grade", "ps")
    assert term.notes() == {}


def test_where_the_dates_do_not_tell_it_is_flagged(term):
    older, newer = (term.zip({ONE: term.work(proof=each)}) for each in ("Old.", "New."))
    load(term, newer, older)
    term.run("grade", "ps")
    assert "may be the newer download" in term.notes()["11"]


def test_a_time_that_cannot_be_read_goes_by_the_zip_and_is_flagged(term):
    name = "7-9 - Student One - {} Mzzx 2027 1149/ps.ipynb".format
    load(
        term,
        term.zip({name(30): term.work(right=False)}, (2027, 1, 30)),
        term.zip({name(1): term.work()}),
    )
    term.run("grade", "ps")
    assert term.scores() == {"7": "4"}
    assert "cannot be read" in term.notes()["7"]


def test_another_assignments_download_is_refused_whole(term):
    names = [f"student{n}_4100{n}_{{}}{n}_work.ipynb" for n in range(3)]
    wrong = {name.format(99): term.work(name="next") for name in names}
    wrong[names[0].format(99)] = term.work(right=False)
    assert "mvncourse grade next" in term.refusal("grade", "ps", term.zip(wrong))
    assert students_of(term.assignment()) == []
    term.grade({name.format(11): term.work() for name in names})
    assert list(term.scores().values()) == ["4"] * 3


def test_one_students_wrong_notebook_does_not_hide_their_earlier_work(term):
    others = {f"student{n}_4100{n}_1{n}_ps.ipynb": term.work() for n in (2, 3)}
    term.grade(others | {"student1_41001_11_ps.ipynb": term.work()})
    term.grade(others | {"student1_41001_99_ps.ipynb": term.work(name="next")})
    assert term.scores()["41001"] == "4"
    assert "no notebook of this assignment" in term.notes()["41001"]


def test_undo_brings_back_the_attempt_with_the_mark_that_it_had(term):
    term.grade({"s1.ipynb": term.work(proof="First."), "s2.ipynb": term.work()})
    term.mark("s1", 2, comment="Well put.")
    before = term.rows("ps")
    second = term.zip(
        {"s1.ipynb": term.work(right=False, proof="Second."), "s3.ipynb": term.work(proof="Mine.")}
    )
    term.run("grade", "ps", second, "--partial")
    term.mark("s1", 0.5, comment="Worse.")
    term.mark("s3", 1)
    after = term.rows("ps")

    assert "Left with no submission:\n  s3" in term.run("undo", "ps")
    assert term.rows("ps") == before
    assert "Well put." in term.page("s1")
    term.run("grade", "ps", "--partial", second)
    assert term.rows("ps") == after
    assert "Worse." in term.page("s1")


def test_undo_leaves_what_came_another_way(term):
    submit(
        term.assignment(), "s1", {"ps.ipynb": term.work(), "timestamp.txt": b"2027-02-01 10:00 UTC"}
    )
    term.run("grade", "ps")
    assert "no download on record" in term.refusal("undo", "ps")
    term.grade({"s1.ipynb": term.work(right=False)})
    term.run("undo", "ps")
    assert term.scores() == {"s1": "4"}
    assert (term.assignment().folder("submitted", "s1") / "timestamp.txt").exists()


def test_work_that_a_later_full_download_lacks_is_flagged_until_it_is_removed(term):
    def of(*numbers):
        return {f"student{n}_4100{n}_90{n}_ps.ipynb": term.work() for n in numbers}

    term.grade(of(1, 2, 3, 4, 5))
    term.grade(of(6), day=(2027, 2, 2))
    assert term.notes() == {}
    term.grade(of(1, 2, 3, 6), day=(2027, 2, 3))
    assert list(term.notes()) == ["41004", "41005"]
    assert "missing from the later download download.zip" in term.notes()["41004"]

    shutil.rmtree(term.assignment().folder("submitted", "41004"))
    term.set("[course]\nremoved_students = [41005]")
    term.run("grade", "ps")
    assert (list(term.scores()), term.notes()) == (["41001", "41002", "41003", "41006"], {})


def test_last_years_work_is_flagged_however_small_the_new_class(term):
    term.grade({f"student{n}_4100{n}_90{n}_ps.ipynb": term.work() for n in range(5)})
    term.grade({"student9_41009_9999_ps.ipynb": term.work()}, day=(2028, 2, 1))
    assert len(term.notes()) == 5


def test_a_second_section_costs_one_line_and_no_flag(term):
    term.grade({ONE: term.work()})
    assert "taken as another section" in term.grade({TWO: term.work()}, day=(2027, 2, 2))
    assert (term.scores(), term.notes()) == ({"11": "4", "12": "4"}, {})


def test_a_download_can_be_declared_partial_afterwards(term):
    term.grade({ONE: term.work(), TWO: term.work()})
    part = term.zip({TWO: term.work(proof="More.")}, day=(2027, 2, 2))
    assert "--partial" in term.run("grade", "ps", part)
    term.run("grade", "ps", part, "--partial")
    assert (term.scores(), term.notes()) == ({"11": "4", "12": "4"}, {})


def test_canvas_joins_anonymous_work_to_its_student_by_the_attachments_number(term):
    work = term.work(proof="So.")
    term.grade({"anon_Ab3xK_9001_ps.ipynb": work, "anon_Zz9_9002_ps.ipynb": term.work()})
    term.mark("Ab3xK", 2)
    term.grade(
        {"onestudent_41001_9001_ps.ipynb": work, "twostudent_41002_9002_ps.ipynb": term.work()}
    )
    assert (term.scores(), term.notes()) == ({"41001": "6", "41002": "4"}, {})


def test_a_file_of_any_name_can_be_given_to_a_student(term):
    term.run("roster", term.file("class.csv", canvas(["", "", ""])))
    term.grade({"onestudent_41001_9001_ps.ipynb": term.work(right=False)})
    term.run("grade", "ps", term.file("stwo.ipynb", term.work()), "--student", "Student One")
    assert term.fill(canvas(["", "", ""]))[0] == canvas(["4", "", ""])
