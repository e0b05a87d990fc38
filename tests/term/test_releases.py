"""Changing an assignment after work has been handed in."""

import pytest
from nbformat.v4 import new_markdown_cell

from autograder.record.autograded import read_autograded
from autograder.record.inert import as_written

from ..helpers import index_of, mvncourse
from ..plain_courses import answer, checked, nbgrader, written
from .courses import canvas, prompt, worth


@pytest.fixture
def marked(term):
    term.grade({"sone.ipynb": term.work(proof="2a + 2b"), "stwo.ipynb": term.work(right=False)})
    term.mark("sone", 1.5, comment="Say why.")
    assert term.scores() == {"sone": "5.5", "stwo": "0"}
    return term


def test_no_old_score_is_exported_against_new_points(marked):
    printed = marked.set_points("x-test", 1)
    assert "x-test goes from 4 to 1 points." in printed
    into = marked.file("lms.csv", canvas(["", "", ""]))
    assert "no score holds" in marked.refusal(
        "export", "ps", "--into", into, "--out", into.with_name("a.csv")
    )
    assert "Not graded" in marked.page("sone")
    marked.run("grade", "ps")
    # 2.5 of 3, on a column of 6.
    assert marked.fill(canvas(["", "", ""]))[0] == canvas(["5", "0", ""])


def test_marks_follow_the_points_down_to_nothing_and_back(marked):
    for points, score in [(4, "7"), (0, "4"), (1, "4.75"), (2, "5.5")]:
        assert "1 mark by hand is scaled" in marked.set_points("x-proof", points)
        marked.run("grade", "ps")
        row = marked.rows("ps")["sone"]
        assert (row["score"], row["max_score"], row["note"]) == (score, str(4 + points), "")


def test_points_that_nbgrader_alone_has_changed_hold_the_scores_back_and_scale_the_marks(marked):
    marked.edit_source(lambda _, cells: worth(1, cells["x-proof"]))
    nbgrader(marked.assignment(), "generate_assignment", "ps", "--force")
    assert "no score holds" in marked.refusal("export", "ps", "--out", marked.folder / "a.csv")
    marked.run("grade", "ps")
    row = marked.rows("ps")["sone"]
    assert (row["score"], row["max_score"], row["note"]) == ("4.75", "5", "")


@pytest.mark.parametrize("is_locked", [True, False])
def test_a_reworded_prompt_changes_nothing(term, is_locked):
    def reword(text):
        def change(cells, _):
            cells[3] = prompt("x-prompt", text) if is_locked else new_markdown_cell(text, id="free")

        term.edit_source(change)
        return term.run("release", "ps")

    reword("Show that even plus even is even.")
    early = {"sone.ipynb": term.work(proof="2a + 2b"), "stwo.ipynb": term.work()}
    term.grade(early)
    term.mark("sone", 1.5)
    before = term.rows("ps")

    assert "No score or mark changes." in reword("Why is a sum of even numbers even?")
    assert term.rows("ps") == before
    term.grade(early | {"late.ipynb": early["stwo.ipynb"], "new.ipynb": term.work()})
    term.run("grade", "ps", "--force")
    rows = term.rows("ps")
    assert {student: rows[student] for student in before} == before
    assert [rows[student]["unmarked"] for student in ("late", "new")] == ["0", "0"]
    graded = read_autograded(term.assignment(), "sone", "ps")
    assert as_written(graded.cells[index_of(graded, "x-proof")]) == "2a + 2b"


def test_a_new_question_flags_those_who_never_had_it(marked):
    new = [answer("z", "z = 3"), checked("z-test", "assert z == 3"), written("z-proof")]
    marked.edit_source(lambda cells, _: cells.extend(new))
    assert "z-test is new." in marked.run("release", "ps")
    marked.grade({"sthree.ipynb": marked.work()})
    rows = marked.rows("ps")
    assert (rows["sone"]["score"], rows["sone"]["max_score"]) == ("5.5", "8")
    assert "z-test, z-proof: This question was added after" in rows["sone"]["note"]
    assert rows["sthree"]["note"] == ""


def test_a_dropped_question_leaves_no_trace_and_comes_back_with_its_marks(marked):
    source = marked.assignment().notebook_path("source")
    whole = source.read_bytes()

    def another_proof_in_its_place(cells, _):
        cells[3:] = [prompt("other-prompt", "Prove something else."), written("other-proof")]

    marked.edit_source(another_proof_in_its_place)
    assert "x-proof is dropped. Its 1 mark by hand is set aside" in marked.run("release", "ps")
    marked.run("grade", "ps")
    row = marked.rows("ps")["sone"]
    assert (row["score"], row["max_score"], row["unmarked"]) == ("4", "5", "0")

    source.write_bytes(whole)
    marked.run("release", "ps")
    marked.run("grade", "ps")
    assert (marked.scores()["sone"], marked.notes()) == ("5.5", {})
    assert "Say why." in marked.page("sone")


def test_a_notebook_can_be_added_and_taken_out_again(marked):
    source = marked.assignment().folder("source")
    (source / "zz.ipynb").write_bytes(
        marked.assignment("next").notebook_path("source").read_bytes()
    )
    marked.run("release", "ps")
    marked.run("grade", "ps")
    assert marked.rows("ps")["sone"]["max_score"] == "12"
    (source / "zz.ipynb").unlink()
    marked.run("release", "ps")
    marked.run("grade", "ps")
    assert (marked.scores()["sone"], marked.notes()) == ("5.5", {})


def test_a_release_that_fails_leaves_the_last_one_whole(marked):
    def released():
        return {p: p.read_bytes() for p in (marked.folder / "release").rglob("*") if p.is_file()}

    def spoil(_, cells):
        worth(1, cells["x-test"])
        cells["x"].source = "### BEGIN SOLUTION\nx = 1"

    before = released()
    marked.edit_source(spoil)
    assert "could not release ps" in marked.refusal("release", "ps")
    assert released() == before
    marked.run("grade", "ps", "--force")
    assert marked.scores() == {"sone": "5.5", "stwo": "0"}


def test_a_release_that_is_stopped_halfway_is_finished_by_the_next_grade(marked, monkeypatch):
    def stop(*_):
        raise KeyboardInterrupt

    marked.edit_source(lambda _, cells: worth(4, cells["x-proof"]))
    with monkeypatch.context() as patch:
        patch.setattr("pathlib.Path.rename", stop)
        assert mvncourse("release", "ps", "--course", marked.folder).status == 130
    assert "no score holds" in marked.refusal("export", "ps", "--out", marked.folder / "a.csv")
    marked.run("grade", "ps")
    assert (marked.scores()["sone"], marked.notes()) == ("7", {})


def test_a_mark_above_the_points_counts_as_the_points_and_is_flagged(marked):
    marked.mark("sone", 15)
    assert marked.scores()["sone"] == "6"
    assert "The mark of 15 is above the points" in marked.notes()["sone"]


def test_grade_lists_the_scores_that_change_though_the_work_has_not(marked):
    with marked.assignment().course.gradebook() as gradebook:
        gradebook.find_grade("x-test", "ps", "ps", "stwo").auto_score = 4
        gradebook.db.commit()
    assert "last graded:\n  stwo: 4 became 0.\n\n" in marked.run("grade", "ps", "--force")
