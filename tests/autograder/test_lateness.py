"""What lateness costs. One graded course is held against many rules and times."""

import pytest

from autograder.course.assignment import Assignment
from mvncourse.program import find_course

from ..helpers import grade, solved
from ..ledgers import class_results

RULE = """
[assignments.cholesky]
due = 2027-02-01T12:00:00
{extensions}
[lateness]
timezone = "Europe/Berlin"
percent_per_day = 10
{more}
"""


@pytest.fixture(scope="module")
def graded(copy_released):
    """Of 20 points, s1 has 18 and s2 has none."""
    assignment = copy_released()
    grade(assignment, {"s1.ipynb": solved(assignment), "s2.ipynb": assignment.read("release")})
    return assignment


@pytest.fixture
def handed_in(graded):
    def results(time, more="", extensions=""):
        rule = RULE.format(more=more, extensions=extensions)
        (graded.course.folder / "course.toml").write_text(rule)
        for student in ("s1", "s2"):
            (graded.folder("submitted", student) / "timestamp.txt").write_text(time)
        return class_results(Assignment(find_course(graded.course.folder), "cholesky")).results

    return results


# Noon in Berlin is 11:00 UTC, and a day costs 2 points.
@pytest.mark.parametrize(
    ("time", "more", "score"),
    [
        ("2027-01-20 11:00:00", "", 18),
        ("2027-02-01 11:00:00", "", 18),
        ("2027-02-01 11:00:01", "", 16),
        ("2027-02-02 11:00:00", "", 16),
        ("2027-02-02 11:00:01", "", 14),
        ("2027-02-01 11:15:00", "grace_minutes = 15", 18),
        ("2027-02-01 11:15:01", "grace_minutes = 15", 16),
        ("2027-02-02 11:10:00", "grace_minutes = 15", 14),
        ("2027-02-03 11:00:00", "max_percent = 25", 14),
        ("2027-02-04 11:00:00", "max_percent = 25", 13),
        ("2027-02-04 11:00:00", "max_percent = 0", 18),
        ("2027-02-04 11:00:00", "max_percent = 0.125", 17.975),
        ("2027-06-01 11:00:00", "", 0),
    ],
)
def test_each_day_begun_costs_its_share_and_no_score_is_negative(handed_in, time, more, score):
    assert [result.score for result in handed_in(f"{time} UTC", more)] == [score, 0]


def test_without_a_maximum_the_penalty_stops_at_all_the_points(handed_in):
    assert handed_in("2027-06-01 11:00:00 UTC")[0].penalty == 20


def test_the_student_is_told_the_times_in_the_courses_zone(handed_in):
    assert handed_in("2027-02-01 11:30:00 UTC")[0].lateness == (
        "Handed in at 2027-02-01 12:30 CET, and due at 2027-02-01 12:00 CET. "
        "That counts as 1 day late, which costs 10% of the points."
    )


def test_an_extension_is_one_students_and_reaches_nbgraders_gradebook(graded, handed_in):
    results = handed_in("2027-02-04 10:00:00 UTC", extensions="extensions.s1 = 2027-02-03T12:00:00")
    assert [result.penalty for result in results] == [2, 6]
    with graded.course.gradebook() as gradebook:
        entries = [gradebook.find_submission("cholesky", student) for student in ("s1", "s2")]
        assert [entry.total_seconds_late / 3600 for entry in entries] == [23, 71]
        assert [entry.late_submission_penalty for entry in entries] == [2, 6]


def test_a_time_that_cannot_be_read_costs_nothing_and_is_flagged(handed_in):
    handed_in("2027-02-04 10:00:00 UTC")
    result = handed_in("last Friday or so")[0]
    assert result.score == 18
    assert "timestamp.txt cannot be read" in result.flags[0].message


@pytest.mark.parametrize(
    ("time", "extension_days", "score"),
    [("01 12:00:00", 0, 18), ("01 12:00:01", 0, 0), ("03 12:00:00", 2, 18), ("03 12:00:01", 2, 0)],
)
def test_without_a_rule_the_gradebooks_dates_and_nbgraders_plugin_decide(
    graded, time, extension_days, score
):
    (graded.course.folder / "course.toml").write_text("")
    (graded.folder("submitted", "s1") / "timestamp.txt").write_text(f"2027-02-{time} UTC")
    (graded.folder("submitted", "s2") / "timestamp.txt").unlink(missing_ok=True)
    with graded.course.gradebook() as gradebook:
        gradebook.update_or_create_assignment("cholesky", duedate="2027-02-01 12:00:00 UTC")
        gradebook.grant_extension("cholesky", "s1", days=extension_days)
    assignment = Assignment(find_course(graded.course.folder), "cholesky")
    assignment.course.config.LateSubmissionPlugin.penalty_method = "zero"
    results = class_results(assignment)
    assert [(each.score, each.penalty) for each in results.results] == [(score, 18 - score), (0, 0)]
    assert results.notices[0].startswith("1 of the 2 submissions came with no time")


def test_under_nbgraders_default_plugin_lateness_costs_nothing(graded):
    (graded.course.folder / "course.toml").write_text("")
    (graded.folder("submitted", "s1") / "timestamp.txt").write_text("2027-03-01 12:00:00 UTC")
    with graded.course.gradebook() as gradebook:
        gradebook.update_or_create_assignment("cholesky", duedate="2027-02-01 12:00:00 UTC")
    result = class_results(Assignment(find_course(graded.course.folder), "cholesky")).results[0]
    assert (result.score, result.lateness.endswith("hours late.")) == (18, True)
