"""The sampler test's two error rates, on NumPy's own sampler."""

import numpy as np
import pytest

from exercises.checks.cholesky import DRAWS
from exercises.checks.rules.normality import Departure, all_p_values, first_departure

MEAN = np.array([1.0, -2, 3])
COV = np.array([[4, -1.5, 0], [-1.5, 1, -0.1], [0, -0.1, 1]])


def draws(seed, n=DRAWS, cov=COV):
    return np.random.default_rng(seed).multivariate_normal(MEAN, cov, n, method="cholesky")


@pytest.mark.parametrize("kind", Departure)
def test_right_draws_give_small_p_values_no_more_often_than_they_should(kind):
    p_values = np.array([all_p_values(draws(s, 200), MEAN, COV)[kind] for s in range(1000)])
    # Five standard errors above 5%, for each statistic by itself.
    assert (p_values < 0.05).mean(axis=0).max() < 0.085


@pytest.mark.parametrize(
    "error", [np.diag([0.2, 0, 0]), [[0, 0, 0.06], [0, 0, 0], [0.06, 0, 0]]], ids=["5%", "0.03"]
)
def test_a_small_error_in_a_variance_or_a_correlation_is_caught(error):
    found = {first_departure(draws(seed, cov=COV + error), MEAN, COV) for seed in range(10)}
    assert found == {Departure.COVARIANCE}


def test_normal_margins_with_the_right_covariance_are_not_enough():
    x, y = np.random.default_rng(0).standard_normal((2, DRAWS))
    pair = np.column_stack([x, np.sign(x) * np.abs(y)])
    cov = np.array([[1, 2 / np.pi], [2 / np.pi, 1]])
    assert first_departure(pair, np.zeros(2), cov) == Departure.SHAPE
