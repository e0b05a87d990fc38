"""The distribution function against closed forms, and integrals done by mpmath."""

from itertools import islice

import mpmath
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import integrate, linalg, stats

from benchmarks.boxes import Box, random_boxes
from benchmarks.models import dense_covariance
from mvnkit import MultivariateNormal
from mvnkit._probability import slices, space

from .matrices import EXERCISE_8, equicorrelation, squared_exponential

INF = np.inf


def centred(cov):
    return MultivariateNormal(np.zeros(len(cov)), cov)


@pytest.fixture(params=["with the common factor", "as any other law"])
def method(request, monkeypatch):
    """Only one-factor laws have exact values, so the general method is tested on them too."""
    if request.param == "as any other law":
        monkeypatch.setattr(slices, "common_factor", lambda corr: None)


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
def test_orthant_is_within_its_stated_error_every_time(dim, method):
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
def test_tails_keep_their_relative_accuracy(loadings, low, high, method):
    cov = np.outer(loadings, loadings)
    np.fill_diagonal(cov, 1)
    sd, mean = np.geomspace(1e-3, 1e3, len(cov)), np.zeros(len(cov))
    law = MultivariateNormal(mean, cov * np.outer(sd, sd))
    value, error = law.cdf(high * sd, lower=low * sd, return_error=True)
    box = Box("", *(np.array(each, float) for each in (loadings, low, high)))
    assert abs(value - np.exp(box.log_probability())) <= error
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


def test_a_missed_tolerance_is_never_silent(monkeypatch):
    monkeypatch.setattr(space, "_BUDGET", 2**18)
    law = centred(squared_exponential(60))
    for function in (law.cdf, law.logcdf):
        with pytest.warns(RuntimeWarning, match="short of rtol") as caught:
            function(np.ones(60))
        assert caught[0].filename == __file__


@pytest.mark.parametrize(
    "box",
    [([0.9, -0.6, 0.5], [5, 4, -1], [6, INF, 1]), ([0.99] * 2, [-INF] * 2, [-6, -6.1])],
)
def test_the_reference_for_boxes_agrees_with_mpmath(box):
    reference = Box("", *(np.array(each, float) for each in box))
    assert np.exp(reference.log_probability()) == pytest.approx(one_factor_box(*box), 1e-9, 0)


def test_the_stated_error_covers_the_true_one(method):
    for box in islice(random_boxes(seed=5, dims=(2, 3, 4, 6, 10)), 40):
        value, error = centred(box.cov).cdf(box.high, lower=box.low, rtol=1e-3, return_error=True)
        assert abs(value - np.exp(box.log_probability())) <= error <= 1e-3 * value


@pytest.mark.parametrize("dim", [3, 4, 10])
def test_a_nearly_certain_box_gives_its_complement(dim, method):
    box = Box("", np.full(dim, 0.99**0.5), np.full(dim, -INF), np.full(dim, 5.0))
    value, error = centred(box.cov).cdf(box.high, rtol=1e-8, return_error=True)
    assert abs(value - np.exp(box.log_probability())) <= error <= 1e-8
    assert dim > 3 or 1 - value == pytest.approx(4.19929149e-7, rel=1e-7)


@pytest.mark.parametrize("rho", [-0.999, -0.6, 0.2, 0.95])
def test_many_bivariate_boxes_at_once(rho):
    rng, loadings = np.random.default_rng(0), abs(rho) ** 0.5 * np.array([1, np.sign(rho)])
    high = rng.standard_normal((24, 2)) * rng.choice([0, 1, 4], (24, 1))
    low = high - rng.choice([0.01, 1, INF, INF], (24, 2))
    logs, errors = centred(equicorrelation(2, rho)).logcdf(high, lower=low, return_error=True)
    exact = [Box("", loadings, *ends).log_probability() for ends in zip(low, high, strict=True)]
    assert (np.abs(logs - exact) <= errors + 1e-12 * np.abs(exact)).all()
    assert (errors < 1e-10 * (1 - logs)).all()


def test_any_three_variables_have_the_orthant_formula():
    corr = np.array([[1, 0.5, 0.4], [0.5, 1, -0.3], [0.4, -0.3, 1]])
    expected = 1 / 8 + np.arcsin([0.5, 0.4, -0.3]).sum() / (4 * np.pi)
    assert centred(corr).cdf([0, 0, 0], rtol=1e-12) == pytest.approx(expected, rel=1e-12)


def test_a_law_with_no_structure_agrees_with_scipy():
    cov, upper = dense_covariance(20), np.linspace(0.5, 3, 20)
    expected = stats.multivariate_normal(cov=cov, abseps=1e-4, seed=0).cdf(upper)
    assert centred(cov).cdf(upper, rtol=1e-3) == pytest.approx(expected, abs=4e-4)


@pytest.mark.parametrize("dim", [1, 2, 3, 6])
def test_logcdf_goes_on_where_cdf_underflows(dim, method):
    box = Box("", np.full(dim, 0.6), np.full(dim, -INF), np.linspace(-45, -42, dim))
    value, error = centred(box.cov).logcdf(box.high, return_error=True)
    assert abs(value - box.log_probability()) <= error <= 1e-4
    assert centred(box.cov).cdf(box.high) == 0


def test_logcdf_at_its_edges():
    tail = stats.norm.sf(9)
    assert centred(np.eye(1)).logcdf([9]) == pytest.approx(-tail, 1e-12, 0)
    assert centred(np.eye(2)).logcdf([9, 9]) == pytest.approx(-2 * tail, 1e-12, 0)
    law = centred(equicorrelation(2, 0.5))
    assert_array_equal(law.logcdf([[INF, INF], [-INF, 0], [np.nan, 0]]), [0, -INF, np.nan])
    assert law.logcdf([-1000, 1e99]) == pytest.approx(stats.norm.logcdf(-1000), rel=1e-14)
    assert law.logcdf([-1000, 0]) == pytest.approx(stats.norm.logcdf(-1000), rel=1e-14)
    assert law.logcdf([1, 1], lower=[1, 0], return_error=True) == (-INF, 0)


@pytest.mark.parametrize("blur", [0, 1e-4])
def test_the_error_covers_a_corner_that_few_points_meet(blur):
    law = MultivariateNormal(np.zeros(4), factor=np.vstack([np.eye(3, 4), [1, 1, 1, blur]]))
    value, error = law.cdf([1, 1, 1, 2.9], lower=[-1, -1, -1, -INF], return_error=True)
    corner, _ = integrate.tplquad(
        lambda *z: np.exp(-np.sum(np.square(z)) / 2) / (2 * np.pi) ** 1.5,
        *(0.9, 1, lambda x: 1.9 - x, 1, lambda x, y: 2.9 - x - y, 1),
    )
    assert abs(value - ((2 * stats.norm.cdf(1) - 1) ** 3 - corner)) <= error <= 1e-4 * value
