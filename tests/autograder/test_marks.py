"""What a marker enters in the gradebook, and what becomes of it."""

import pytest

from autograder.feedback import page_path, write_feedback
from autograder.results.values import ClassResults

from ..helpers import exported, grade, solved
from ..ledgers import class_results

COLUMNS = ("score", "auto_score", "unmarked", "ex7", "ex6-written")


@pytest.fixture(scope="module")
def graded(copy_released):
    assignment = copy_released()
    grade(assignment, {"s1.ipynb": solved(assignment, **{"ex6-written": "Column 2 flips."})})
    return assignment


def enter(assignment, cell, score, extra_credit):
    with assignment.course.gradebook() as gradebook:
        for entry in gradebook.find_submission_notebook("cholesky", "cholesky", "s1").grades:
            marked = entry.name == cell
            entry.manual_score, entry.extra_credit = (
                (score, extra_credit) if marked else (None, None)
            )
            entry.needs_manual_grade = entry.manual_score is None and entry.auto_score is None
        gradebook.db.commit()


@pytest.mark.parametrize(
    ("cell", "score", "extra_credit", "expected"),
    [
        ("ex6-written", None, None, ["18", "18", "1", "2", ""]),
        ("ex6-written", 0, None, ["18", "18", "0", "2", "0"]),
        ("ex6-written", 1.25, 0.5, ["19.75", "18", "0", "2", "1.75"]),
        ("ex6-written", 2, 3, ["23", "18", "0", "2", "5"]),
        ("ex7-check", None, 1, ["19", "19", "1", "3", ""]),
        ("ex7-check", 0, None, ["16", "16", "1", "0", ""]),
    ],
)
def test_marks_overrides_and_extra_credit_count_as_in_nbgrader(
    graded, cell, score, extra_credit, expected
):
    enter(graded, cell, score, extra_credit)
    row = exported(graded)["s1"]
    assert [row[column] for column in COLUMNS] == expected
    assert (row["max_score"], row["max_auto_score"], row["note"]) == ("20", "18", "")
    with graded.course.gradebook() as gradebook:
        assert gradebook.find_submission("cholesky", "s1").score == float(row["score"])
    assert f"{expected[0]} / 20" in page_path(graded, "s1").read_text("utf-8")


def test_writing_feedback_leaves_the_gradebook_alone(graded):
    results = class_results(graded).results
    results[0].penalty = 5
    before = (graded.course.folder / "gradebook.db").read_bytes()
    write_feedback(graded, ClassResults(results, []))
    assert "late penalty of 5" in page_path(graded, "s1").read_text("utf-8")
    assert (graded.course.folder / "gradebook.db").read_bytes() == before
