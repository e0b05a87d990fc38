"""The distribution function against closed forms, and integrals done by mpmath."""

import mpmath
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import linalg, stats

from mvnkit import MultivariateNormal

from .matrices import EXERCISE_8, equicorrelation, squared_exponential

INF = np.inf


def centred(cov):
    return MultivariateNormal(np.zeros(len(cov)), cov)


def one_factor_box(loadings, low, high):
    """With Xᵢ = aᵢZ + √(1 − aᵢ²)Zᵢ, the variables are independent given Z."""

    def height(z):
        value = mpmath.npdf(z)
        for a, left, right in zip(map(mpmath.mpf, loadings), low, high, strict=True):
            left, right = ((limit - a * z) / mpmath.sqrt(1 - a * a) for limit in (left, right))
            left, right = (-right, -left) if left > 0 else (left, right)
            value *= mpmath.ncdf(right) - mpmath.ncdf(left)
        return value

    with mpmath.workdps(20):
        peak = max(range(-40, 41), key=height)
        top, cuts = height(peak), mpmath.linspace(peak - 9, peak + 9, 19)
        return float(top * mpmath.quad(lambda z: height(z) / top, cuts, method="gauss-legendre"))


@pytest.mark.parametrize("rho", [-1, -0.999999, -0.9, 0, 0.3, 0.999999999, 1])
def test_quadrant(rho):
    expected = np.arccos(-rho) / (2 * np.pi)
    assert centred(equicorrelation(2, rho)).cdf([0, 0]) == pytest.approx(expected, rel=1e-10)


@pytest.mark.parametrize("dim", [3, 5, 10, pytest.param(20, marks=pytest.mark.slow)])
def test_orthant_is_within_its_stated_error_every_time(dim):
    law = centred(equicorrelation(dim, 0.5))
    value, error = law.cdf(np.zeros(dim), return_error=True)
    assert abs(value - 1 / (dim + 1)) <= error <= 1e-4 * value
    assert law.cdf(np.zeros(dim)) == value


def test_far_tail_of_independent_variables():
    assert centred(np.eye(2)).cdf([-6, -6]) == pytest.approx(9.733551813410241e-19, 1e-13, 0)


@pytest.mark.parametrize(
    ("loadings", "low", "high"),
    [
        ([0.9, 0.8], [-INF, -INF], [-6, -6]),
        ([0.9, -0.9], [-INF, -INF], [-6, -5]),
        ([0.7, 0.5], [25, 20], [INF, INF]),
        ([0.7, 0.5], [-1, 8], [2, 8.001]),
        ([0.7, 0.7, 0.7], [-INF] * 3, [-8] * 3),
        ([0.9, -0.6, 0.5, 0.3], [5, 4, -1, -INF], [6, INF, 1, -7]),
        ([0.8] * 6, [10] * 6, [INF] * 6),
    ],
)
def test_tails_keep_their_relative_accuracy(loadings, low, high):
    cov = np.outer(loadings, loadings)
    np.fill_diagonal(cov, 1)
    sd, mean = np.geomspace(1e-3, 1e3, len(cov)), np.zeros(len(cov))
    law = MultivariateNormal(mean, cov * np.outer(sd, sd))
    value, error = law.cdf(high * sd, lower=low * sd, return_error=True)
    assert abs(value - one_factor_box(loadings, low, high)) <= error
    assert error <= (1e-9 if len(cov) == 2 else 1e-4) * value


def test_independent_pairs_multiply_exactly():
    law = centred(linalg.block_diag(*[equicorrelation(2, 0.5)] * 4))
    assert law.cdf(np.zeros(8)) == pytest.approx(3.0**-4, rel=1e-12)


def test_exercise_8_has_the_orthant_formula():
    sd = np.sqrt(EXERCISE_8.diagonal())
    angles = np.arcsin((EXERCISE_8 / np.outer(sd, sd))[np.triu_indices(3, 1)])
    expected = 1 / 8 + angles.sum() / (4 * np.pi)
    assert centred(EXERCISE_8).cdf([0, 0, 0]) == pytest.approx(expected, rel=1e-12)


@pytest.mark.parametrize("dim", [2, 3, 5])
@pytest.mark.parametrize("limit", [-1, -15])
def test_a_total_that_alone_binds(dim, limit):
    law = MultivariateNormal(np.zeros(dim + 1), factor=np.vstack([np.eye(dim), np.ones(dim)]))
    upper = np.r_[np.full(dim, 9), limit]
    assert law.cdf(upper) == pytest.approx(stats.norm.cdf(limit / dim**0.5), rel=1e-6, abs=0)
    assert law.cdf(upper, lower=np.r_[np.zeros(dim), -INF]) == 0


def test_a_singular_box_agrees_with_counting():
    law = MultivariateNormal(np.zeros(7), factor=np.random.default_rng(0).normal(size=(7, 4)))
    draws = law.sample(400_000, rng=0)
    share = ((draws > -2) & (draws <= 1.5)).all(axis=1).mean()
    assert law.cdf(np.full(7, 1.5), lower=np.full(7, -2), rtol=1e-3) == pytest.approx(share, 0.02)


def test_constants_rows_and_infinite_limits():
    law = MultivariateNormal([1, 0], np.diag([0, 4]))
    uppers = [[1, 0], [0.9, 0], [INF, INF], [INF, -INF], [np.nan, 0]]
    assert_array_equal(law.cdf(uppers), [0.5, 0, 1, 0, np.nan])
    assert_allclose(law.cdf([2, INF], lower=[[0, 2], [1, 2]]), [stats.norm.sf(1), 0])


def test_a_missed_tolerance_is_never_silent():
    with pytest.warns(RuntimeWarning, match="short of rtol"):
        centred(squared_exponential(60)).cdf(np.ones(60))
