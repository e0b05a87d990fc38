"""The sampler test's two error rates. benchmarks/checks.py measures them at length."""

import numpy as np
import pytest
from scipy import stats

from benchmarks.corpus import VARIANTS, assignments, verdicts
from benchmarks.small_errors import SMALL_ERRORS
from exercises.checks.rules.normality import FALSE_ALARM, Departure, all_p_values, first_departure

MEAN = np.array([1.0, -2, 3])
COV = np.array([[4, -1.5, 0], [-1.5, 1, -0.1], [0, -0.1, 1]])
LAW = {"mean": MEAN, "cov": COV, "whitener": np.linalg.inv(np.linalg.cholesky(COV))}
#: The chance, at most, that each kind of trial fails a right answer.
RISKS = {
    "draws_follow_law": FALSE_ALARM,
    "draws_are_sign_matched": FALSE_ALARM,
    "chain_follows_rule": FALSE_ALARM,
    "drops_the_burn_in": 1.1e-7,
}


@pytest.mark.slow
def test_right_draws_give_small_p_values_no_more_often_than_they_should():
    rng = np.random.default_rng(0)
    runs = [all_p_values(rng.multivariate_normal(MEAN, COV, 301), **LAW) for _ in range(2000)]
    for kind in Departure:
        p_values = np.array([run[kind] for run in runs])
        # Each statistic by itself, to within five standard errors.
        assert (p_values < 0.05).mean(axis=0).max() < 0.075
        assert (p_values < 0.002).mean(axis=0).max() < 0.008
        assert (p_values < 0.05).mean() > 0.002
    # These are exact, so they must not be too cautious either: the means, and the three slopes.
    exact = np.array([np.r_[run[Departure.MEAN], run[Departure.COVARIANCE][-3:]] for run in runs])
    assert abs((exact < 0.5).mean(axis=0) - 0.5).max() < 0.04


@pytest.mark.parametrize(("times_the_threshold", "found"), [(1.1, None), (0.9, Departure.MEAN)])
def test_the_statistics_share_a_false_alarm_rate_of_three_in_ten_million(
    times_the_threshold, found
):
    n, identity = 20_000, np.eye(2)
    draws = np.random.default_rng(0).standard_normal((n, 2))
    m = sum(map(len, all_p_values(draws, np.zeros(2), identity, identity).values()))
    assert 100 <= m <= 400
    # Give the first coordinate's mean just the p-value that is asked for.
    shift = stats.norm.isf(times_the_threshold * 3e-7 / m / 2) / np.sqrt(n)
    draws += [shift, 0] - draws.mean(axis=0)
    assert first_departure(draws, np.zeros(2), identity, identity) == found


def test_the_bound_on_a_variance_is_above_the_exact_p_value_and_near_it():
    draws = np.random.default_rng(0).standard_normal((5000, 2))
    draws *= 1.06 / np.sqrt((draws**2).mean(axis=0))
    bound = all_p_values(draws, np.zeros(2), np.eye(2), np.eye(2))[Departure.COVARIANCE][0]
    exact = 2 * stats.chi2.sf(5000 * 1.06**2, 5000)
    assert exact < bound < 20 * exact


@pytest.mark.parametrize(
    ("first", "lag", "step"), [(0, 1, 2), (1, 1, 2), (0, 2, 3), (0, 3, 2), (0, 30_000, 1)]
)
def test_a_weak_tie_between_rows_is_found_at_each_lag(first, lag, step):
    draws = np.random.default_rng(0).standard_normal((60_000, 2))
    earlier = np.arange(first, len(draws) - lag, step)
    draws[earlier + lag] = 0.06 * draws[earlier] + np.sqrt(1 - 0.06**2) * draws[earlier + lag]
    assert first_departure(draws, np.zeros(2), np.eye(2), np.eye(2)) == Departure.DEPENDENCE


def test_the_risks_of_a_questions_trials_add_up_to_under_one_in_a_million():
    totals = [
        sum(
            RISKS.get(trial.func.__name__, 0)
            for part in question.parts(np.random.default_rng(0))
            for trial in part.trials
        )
        for assignment in assignments().values()
        for question in assignment.questions.values()
    ]
    assert np.count_nonzero(totals) == 5
    assert max(totals) < 1e-6


@pytest.mark.parametrize("key", SMALL_ERRORS, ids=".".join)
def test_a_small_error_in_a_variance_or_a_correlation_is_caught(key):
    for verdict in verdicts(*key[:2], {"code": SMALL_ERRORS[key]}, range(2), with_hints=False):
        assert verdict.findings[0].picture  # so it failed on its law, and not by an exception


def test_either_order_of_a_gibbs_sweep_is_right():
    code = VARIANTS["samplers", "gibbs", "vectorised"]["code"]
    for order in ("[burn:]", "[burn:, ::-1]"):
        (verdict,) = verdicts("samplers", "gibbs", {"code": code.replace("[burn:]", order)}, [0])
        assert verdict.score == 4


@pytest.mark.parametrize(
    ("spoil", "found"),
    [
        (lambda z, rng: z / np.sqrt(rng.chisquare(30, (len(z), 1)) / 28), Departure.SHAPE),
        (lambda z, rng: np.c_[z[:, :2], np.copysign(z[:, 2], z[:, :2].prod(1))], Departure.SHAPE),
        (lambda z, rng: np.c_[z[:, 0], np.roll(z[:, 0], 1), z[:, 2]], Departure.DEPENDENCE),
        (lambda z, rng: np.r_[z[:60_000], -z[:60_000]], Departure.DEPENDENCE),
        (lambda z, rng: z[np.argsort(abs(z[:, 0]))], Departure.DEPENDENCE),
    ],
    ids=["heavy tails", "normal in every pair", "lagged column", "antithetic", "sorted by size"],
)
def test_the_right_mean_and_covariance_are_not_enough(spoil, found):
    rng = np.random.default_rng(0)
    draws = spoil(rng.standard_normal((120_000, 3)), rng)
    assert first_departure(draws, np.zeros(3), np.eye(3), np.eye(3)) == found
