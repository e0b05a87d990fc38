"""From parts to a score, and sealed numbers."""

from functools import partial

import numpy as np
import pytest

from autograder.checking import Answers, Part, Section, Wrong, seal, sealed_mismatches
from autograder.checking.question import judge
from autograder.checking.verdict import Interrupted


def raises(answers, error):
    if error:
        raise error("No.")


def score(points, *parts):
    """Each part is a weight, and the exception of its trial or None."""
    parts = [Part("", [partial(raises, error=error)], weight) for weight, error in parts]
    return judge(parts, Answers(dict), points=points, section=Section("", 1, ""), book_url="").score


@pytest.mark.parametrize(
    ("points", "parts", "expected"),
    [
        (2, [(1, None), (2, Wrong)], 0.67),
        (2, [(1, Wrong), (3, None)], 1.5),
        (0.333, [(1, None), (1, None)], 0.333),
        (2, [(1, None), (1, Interrupted)], 0),
    ],
)
def test_parts_share_the_points_by_weight(points, parts, expected):
    assert score(points, *parts) == expected


def test_a_sealed_number_matches_to_its_decimals_and_its_slack():
    tried = 0.6366 + 1e-4 * np.array([-2, -1, -0.55, -0.45, 0.45, 0.55, 1, 2])
    sealed = seal(np.full(8, 0.63662), 4)
    assert sealed_mismatches(tried, sealed).tolist() == [1, 1, 1, 0, 0, 1, 1, 1]
    assert sealed_mismatches(tried, sealed, slack=1).tolist() == [1, 0, 0, 0, 0, 0, 0, 1]
