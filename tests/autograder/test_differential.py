"""Where stock nbgrader grades, we give the same score, or a flag or a noted repair says why not."""

import pytest

from ..differential import compare


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(2))
def test_a_small_course_with_edited_submissions(tmp_path, seed):
    outcomes = compare(tmp_path, seed, 8)
    assert list(outcomes.values()).count("same") > 0.8 * len(outcomes) > 0
    assert {key: why for key, why in outcomes.items() if why.startswith("UNEXPLAINED")} == {}
