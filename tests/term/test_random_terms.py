"""Random terms. `random_terms.py` plays them, and `model.py` says what should come of them."""

import pytest

from .random_terms import RandomTerm, add_a_task

SEEDS = [
    pytest.param(seed, marks=pytest.mark.slow if seed < 3 else pytest.mark.exhaustive)
    for seed in range(100)
]


@pytest.mark.parametrize("seed", SEEDS)
def test_no_mark_is_lost_and_no_grade_is_stale_or_anothers(term, seed, record_property):
    add_a_task(term)
    played = RandomTerm(term, seed)
    played.play(steps=25)
    record_property("counts", dict(played.counts))
