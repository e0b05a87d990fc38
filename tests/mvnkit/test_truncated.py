"""Truncated draws against closed forms, quadrature and plain rejection."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import sparse, stats

from benchmarks.boxes import Box
from benchmarks.models import dense_covariance
from mvnkit import InputError, MultivariateNormal

from .matrices import EXERCISE_8, equicorrelation, grid_precision

INF = np.inf


@pytest.mark.parametrize(
    ("low", "high"), [(-1, 2), (0, INF), (12, INF), (-INF, -45), (30, 30.01), (5, 5 + 1e-6)]
)
def test_one_variable_has_scipys_law(low, high):
    draws = MultivariateNormal(3, 4).sample_truncated(
        5000, 0, lower=3 + 2 * low, upper=3 + 2 * high
    )
    assert stats.kstest(draws[:, 0], stats.truncnorm(low, high, 3, 2).cdf).pvalue > 1e-3


@pytest.mark.parametrize(
    ("loadings", "low", "high"),
    [
        ([0.7] * 5, [0] * 5, [INF] * 5),
        ([0.7] * 5, [9] * 5, [INF] * 5),
        ([0.9995] * 10, [-INF] * 10, [-11] * 10),
        ([0.9, -0.6, 0.5, 0.3], [5, 4, -1, -INF], [6, INF, 1, -7]),
        ([0.9, -0.9, 0.5], [3, 3, -INF], [INF, INF, INF]),
        ([0.8] * 30, [-0.5] * 30, [1] * 30),
    ],
)
def test_each_marginal_has_the_law_that_quadrature_gives(loadings, low, high):
    box = Box("", *(np.array(each, float) for each in (loadings, low, high)))
    law, n = MultivariateNormal(np.zeros(len(low)), box.cov), 20_000
    draws = law.sample_truncated(n, 1, lower=low, upper=high)
    assert ((draws > box.low) & (draws <= box.high)).all()
    for k in (0, 1, -1):
        for share in (0.1, 0.5, 0.9):
            below = box._replace(high=box.high.copy())
            below.high[k] = np.quantile(draws[:, k], share)
            exact = np.exp(below.log_probability() - box.log_probability())
            assert exact == pytest.approx(share, abs=4 * (share * (1 - share) / n) ** 0.5)
    assert abs(np.corrcoef(draws[1:, 0], draws[:-1, 0])[0, 1]) < 4 / n**0.5


@pytest.mark.parametrize(
    ("given", "low", "high"),
    [
        ({"cov": dense_covariance(4)}, [0, -INF, -1, -INF], [INF, 0.5, 0.5, INF]),
        ({"cov": EXERCISE_8}, [0, -1, -0.5], [1, 2, INF]),
        (
            {"factor": [[1, 0, 0], [0, 1, 0], [0, 0, 1], [1, 1, 1]]},
            [0, 0, 0, -INF],
            [INF] * 3 + [2],
        ),
        ({"factor": [[1], [2], [-1]]}, [0, -INF, -INF], [INF, 3, -0.5]),
        ({"precision": grid_precision(3)}, [0] * 2 + [-INF] * 7, [INF] * 8 + [0]),
    ],
)
def test_moments_agree_with_plain_rejection(given, low, high):
    law = MultivariateNormal(np.zeros(len(low)), **given)
    plain = np.random.default_rng(0).multivariate_normal(law.mean, law.cov, 400_000, method="eigh")
    kept = plain[((plain > low) & (plain <= high)).all(axis=1)]
    draws = law.sample_truncated(30_000, 0, lower=low, upper=high)
    assert_allclose(draws.mean(axis=0), kept.mean(axis=0), atol=0.025)
    assert_allclose(np.cov(draws.T), np.cov(kept.T), atol=0.03)
    assert np.isfinite(law.logpdf(draws)).all()


def test_a_large_sparse_law_with_a_few_limits():
    law = MultivariateNormal(np.zeros(50_000), precision=sparse.eye_array(50_000))
    draws = law.sample_truncated(3, 0, lower=np.r_[20, np.full(49_999, -INF)])
    assert_allclose(draws[:, 0], 20.1, atol=0.1)
    assert draws[:, 1:].std() == pytest.approx(1, abs=0.02)


def test_no_limits_no_draws_and_seeds():
    law = MultivariateNormal([0, 0], equicorrelation(2, 0.5))
    assert_allclose(np.cov(law.sample_truncated(20_000, 0).T), law.cov, atol=0.04)
    assert law.sample_truncated(0, lower=[0, 0]).shape == (0, 2)
    assert_array_equal(*(law.sample_truncated(5, 3, upper=[-1, 1e99]) for _ in range(2)))


@pytest.mark.parametrize(
    ("cov", "limits", "message"),
    [
        (np.eye(2), {"lower": [1, 0], "upper": [0, 1]}, "lower must not exceed upper"),
        (np.eye(2), {"lower": [1, 0], "upper": [1, 1]}, "variable 0 has equal limits"),
        (np.eye(2), {"lower": [0, INF]}, "probability 0"),
        (np.eye(2), {"lower": [0, np.nan]}, "variable 1 is NaN"),
        (np.eye(2), {"lower": [[0, 0], [1, 1]]}, "one box"),
        (np.diag([1, 0]), {"lower": [0, 1]}, "variable 1 is a constant"),
        (np.ones((2, 2)), {"lower": [1, -INF], "upper": [INF, 0]}, "misses the support"),
        (EXERCISE_8, {"lower": [1, -INF, 1], "upper": [INF, 0, INF]}, "misses the support"),
    ],
)
def test_refusals(cov, limits, message):
    with pytest.raises(InputError, match=message):
        MultivariateNormal(np.zeros(len(cov)), cov).sample_truncated(1, **limits)


@pytest.mark.parametrize("last_bits", range(-3, 4))
@pytest.mark.parametrize("gap", [1e-4, 1e-6, 1e-8, 1e-10])
def test_the_thin_wedge_that_a_correlation_near_minus_one_leaves(gap, last_bits):
    rho = gap - 1 + last_bits * 2.0**-53
    law, lower = MultivariateNormal([0, 0], equicorrelation(2, rho)), [10 * gap**0.5, 0]
    median = np.median(law.sample_truncated(10_000, 0, lower=lower)[:, 1])
    share = law.cdf([INF, median], lower=lower) / law.cdf([INF, INF], lower=lower)
    assert share == pytest.approx(0.5, abs=0.02)


def test_weights_that_are_positive_and_add_up_to_one():
    """So wide a normal is flat on the simplex, and there each weight is Beta(1, d − 1)."""
    law = MultivariateNormal(np.full(20, 0.05), 100 * (np.eye(20) - 0.05))
    draws = law.sample_truncated(3000, 0, lower=np.zeros(20))
    assert_allclose(draws.sum(axis=1), 1)
    for k in (0, 10, 19):
        assert stats.kstest(draws[:, k], stats.beta(1, 19).cdf).pvalue > 1e-3
