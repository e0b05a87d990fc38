"""Points and rubrics as people type them."""

from pathlib import Path

import pytest

from autograder import marking
from autograder.common.points import parse_points
from autograder.course.rubrics import parse_rubric, rubric_fault, split_rubric

#: Of a question with 4 points.
POINTS = {
    **dict.fromkeys(["0.5", "0,5", "1/2", ".5", ",5", " 0,50 ", "½", "+0.5"], 0.5),
    **dict.fromkeys(["1.5", "1,5", "1 1/2", "1½", "1 2/4"], 1.5),
    **{"0": 0, "4": 4, "0,125": 0.125, "-1": -1, "−0,5": -0.5, "1/3": 1 / 3},
    **dict.fromkeys(["", "half", "1,000", "1.0,5", "1e0", "0x1", "1/0", "3/4", "4/4", "3/2"]),
    **dict.fromkeys(["1.5/2", "1 5", "1,", "50%", "nan", "inf", "1_0", "--1", "٣", "1+1"]),
}


@pytest.mark.parametrize(("text", "points"), POINTS.items())
def test_points_are_read_or_refused(text, points):
    assert parse_points(text, 4) == points


def test_the_page_reads_points_in_the_same_way(phone):
    script = (Path(marking.__file__).parent / "page" / "points.js").read_text("utf-8")
    read = """async ([script, texts]) => {
        const { parsePoints } = await import(`data:text/javascript,${encodeURIComponent(script)}`);
        return texts.map((text) => parsePoints(text, 4));
    }"""
    assert phone.evaluate(read, [script, list(POINTS)]) == list(POINTS.values())


def items_of(source, points=2):
    rubric, remarks = parse_rubric(split_rubric(source)[1], points)
    return [(item.points, item.text) for item in rubric.items], remarks


@pytest.mark.parametrize(
    "rubric",
    [
        "Rubric:\n- 1.5: The mean\n- 0.5: The variance\n- -0.5: A sign",
        "**Rubric:**\r\n\r\n* +1,5 The mean\r\n* 1/2 point: The variance\r\n* −½ A sign\r\n",
        "### Rubric\n1.5 The mean\n0.5 pts - The variance\n-0.5 A sign",
        "Rubric:\n1. (1.5 points) The mean\n2. [0.5] The\n   variance\n3. -0.5: A sign",
        "rubric: 1.5 points for the mean; 0.5 for the variance; deduct 0.5 for a sign",
        "# Rubric:\n# 1.5: The mean\n# 0.5: The variance\n# -0.5: A sign\n### END SOLUTION\nx = 1",
    ],
)
def test_a_rubric_is_read_however_it_is_typed(rubric):
    items = [(1.5, "The mean"), (0.5, "The variance"), (-0.5, "A sign")]
    assert items_of(f"The answer.\n\n{rubric}") == (items, [])
    assert split_rubric(f"The answer.\n\n{rubric}")[0].startswith("The answer.")


def test_a_line_with_no_clear_points_is_a_remark():
    source = "Rubric:\n- 2: All of it\nBe kind.\n- 1,000: Unclear\n2 or more slips cost"
    remarks = ["Be kind.", "- 1,000: Unclear", "2 or more slips cost"]
    assert items_of(source) == ([(2, "All of it")], remarks)


def test_without_a_rubric_there_are_three_levels():
    levels = [(3, "Full marks"), (1.5, "Half marks"), (0, "No marks")]
    assert items_of("The rubric of this course is strict.", 3) == (levels, [])


def test_scores_stay_between_nothing_and_the_points():
    up, _ = parse_rubric("2 a\n1 b\n-1 c", 2)
    assert [up.score(ids) for ids in ([], [2], [1, 2], [3], [1, 3])] == [0, 1, 2, 0, 1]
    down, _ = parse_rubric("-0.5 a\n-2 b", 2)
    assert [down.score(ids) for ids in ([], [1], [1, 2])] == [2, 1.5, 0]
    thirds, _ = parse_rubric("1/3 a\n1/3 b\n1/3 c", 1)
    assert thirds.out_of(2).score([1, 2, 3]) == 2


def test_a_rubric_that_cannot_reach_full_marks_is_at_fault():
    assert "1.5 of the question's 2" in rubric_fault(parse_rubric("1 a\n0.5 b", 2)[0])
    assert rubric_fault(parse_rubric("1 a\n1 b\n-1 c", 2)[0]) == ""
