"""Rank and validity on matrices as people have them: rounded, subtracted or ill-conditioned."""

import warnings

import mpmath
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import linalg, sparse, stats

import mvnkit
from mvnkit import InputError, MultivariateNormal

LOG_2PI = np.log(2 * np.pi)


def peak(**given):
    """Return the rank, and the log-density at the mean."""
    mean = np.zeros(np.shape(*given.values())[0])
    law = MultivariateNormal(mean, **given)
    return law.rank, law.logpdf(mean)


def kernel(s, t):
    return np.exp(-(np.subtract.outer(s, t) ** 2) / 2)


def posterior(data, grid, variance=1.0):
    across = variance * kernel(data, grid)
    explained = across.T @ np.linalg.inv(variance * kernel(data, data)) @ across
    return variance * kernel(grid, grid) - explained


@pytest.mark.parametrize("layout", [np.asarray, sparse.csr_array, pd.DataFrame])
@pytest.mark.parametrize(("dim", "jitter"), [(20, 2.0**-19), (3, 2.0**-20), (200, 2.0**-22)])
def test_single_precision_keeps_its_jitter(dim, jitter, layout):
    cov = layout((np.ones((dim, dim)) + jitter * np.eye(dim)).astype("f4"))
    log_det = (dim - 1) * np.log(jitter) + np.log(dim + jitter)
    assert peak(cov=cov) == (dim, pytest.approx(-(dim * LOG_2PI + log_det) / 2))
    assert peak(precision=cov) == (dim, pytest.approx(-(dim * LOG_2PI - log_det) / 2))
    assert MultivariateNormal(np.zeros(dim), cov).marginal([0, 1]).rank == 2


def test_a_single_precision_kernel_and_a_repeated_point():
    grid = np.linspace(0, 5, 60)
    cov = (kernel(grid, grid) + 1e-5 * np.eye(60)).astype("f4")
    expected = stats.multivariate_normal(cov=cov.astype(float)).logpdf(np.zeros(60))
    assert peak(cov=cov) == (60, pytest.approx(expected))
    assert peak(cov=cov[np.ix_([*range(60), 0], [*range(60), 0])])[0] == 60


@pytest.mark.parametrize(("dim", "rank"), [(3, 2), (4, 2), (6, 3), (10, 9), (10, 2), (60, 30)])
def test_single_precision_rounding_adds_no_rank(dim, rank):
    for seed in range(30):
        root = np.random.default_rng(seed).standard_normal((dim, rank)).astype("f4")
        assert mvnkit.diagnose(root @ root.T).rank == rank
    law = MultivariateNormal(np.zeros(dim), root @ root.T)
    assert np.isfinite(law.logpdf(root.T)).all()


@pytest.mark.parametrize("layout", [np.asarray, sparse.csr_array])
@pytest.mark.parametrize("small", [1e-8, 1e-12])
@pytest.mark.parametrize("turn", [np.eye(2), [[0.6, 0.8], [-0.8, 0.6]]])
def test_a_factor_keeps_twice_the_digits_of_a_covariance(turn, small, layout):
    factor = np.array([[1, 0], [1, small]]) @ turn
    expected = 2, pytest.approx(-LOG_2PI - np.log(small), abs=1e-3)
    assert peak(factor=layout(factor)) == expected
    law = MultivariateNormal([0, 0], factor=factor)
    assert law.marginal([1, 0]).rank == law.affine([[0, 2], [3, 0]]).rank == 2
    assert law.condition({0: 1}).cov[0, 0] == pytest.approx(small**2, rel=1e-3, abs=0)


@pytest.mark.parametrize("dim", [30, 120])
@pytest.mark.parametrize("shape", ["lower", "upper", "shuffled"])
def test_a_triangle_has_full_rank(shape, dim):
    rng = np.random.default_rng(dim)
    lower = np.tril(rng.standard_normal((dim, dim)))
    factor = {"lower": lower, "upper": lower.T, "shuffled": rng.permutation(lower)}[shape]
    expected = -dim * LOG_2PI / 2 - np.log(np.abs(lower.diagonal())).sum()
    assert peak(factor=factor) == (dim, pytest.approx(expected, rel=1e-12))


def test_a_large_sparse_triangle_is_used_as_it_is():
    steps = sparse.diags_array([1.0, -2, 1], offsets=[0, 1, 2], shape=(20_000, 20_000))
    assert peak(factor=steps) == (20_000, pytest.approx(-10_000 * LOG_2PI, abs=1e-9))


@pytest.mark.parametrize("unit", [1e-170, 1e170, 1e-300])
def test_a_factor_may_have_any_unit(unit):
    factor = unit * np.array([[2.0, 1], [1, 1], [3, 2]])
    expected = 2, pytest.approx(-LOG_2PI - 2 * np.log(unit))
    assert peak(factor=factor[:2]) == expected
    assert peak(factor=unit * sparse.eye_array(2)) == expected
    law = MultivariateNormal(np.zeros(3), factor=factor)
    assert (
        law.rank == law.affine(np.eye(3)).rank == MultivariateNormal.fit(law.sample(9, 0)).rank == 2
    )
    assert law.condition({0: unit}).rank == 1
    assert law.cdf([0, np.inf, np.inf]) == pytest.approx(0.5)


def test_fit_tells_a_small_residual_from_none():
    rows = np.random.default_rng(0).standard_normal((100_000, 3))
    for residual, rank in [(0, 2), (1e-9, 3)]:
        total = rows[:, 0] + rows[:, 1] + residual * rows[:, 2]
        assert MultivariateNormal.fit(np.column_stack([rows[:, :2], total])).rank == rank


def test_a_computed_projection_has_its_rank():
    design = np.vander(np.linspace(0, 1, 12), 4)
    residuals = np.eye(12) - design @ np.linalg.inv(design.T @ design) @ design.T
    assert MultivariateNormal(np.zeros(12), np.eye(12)).affine(residuals).rank == 8


def test_the_posterior_of_a_textbook_is_repaired_with_one_warning():
    data, grid = np.arange(3.0), np.arange(5) / 2
    cov = posterior(data, grid)
    cov[0, 0] = -(2.0**-53)  # as on some machines, so that all have a defect
    with pytest.warns(UserWarning, match="rounding") as caught:
        law = MultivariateNormal(np.zeros(5), cov)
    assert [warning.filename for warning in caught] == [__file__]
    across = mpmath.matrix(kernel(data, [0.5]))
    exact = 1 - (across.T * mpmath.matrix(kernel(data, data)) ** -1 * across)[0]
    assert (law.rank, law.cov[1, 1]) == (2, pytest.approx(float(exact), rel=1e-10))
    assert_array_equal(law.sample(9, rng=0)[:, ::2], 0)
    assert np.isfinite(law.logpdf([1e-15, 0.1, 0, 0.1, 0]))
    assert "repair" in mvnkit.diagnose(cov).reason


@pytest.mark.parametrize("variance", [1e-9, 1, 37.3])
@pytest.mark.parametrize("points", [5, 41, 150])
@pytest.mark.parametrize("data", [[0, 1, 2], [0, 0.6, 1.5, 2.2, 3, 4], [0.001, 2.7, 3.1]])
def test_other_posteriors(data, points, variance):
    cov = posterior(np.array(data), np.linspace(0, 4, points), variance)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        law = MultivariateNormal(np.zeros(points), cov)
        assert len(caught) <= 1
        lower = mvnkit.cholesky(cov)
    assert_allclose(law.cov, cov, atol=1e-11 * variance)
    assert_allclose(lower @ lower.T, cov, atol=1e-11 * variance)


def test_a_repair_leaves_an_independent_variable_in_its_own_units():
    cov = linalg.block_diag([[1, 1e-17], [1e-17, -1e-16]], 1e-30)
    with pytest.warns(UserWarning, match="rounding"):
        assert_allclose(mvnkit.cholesky(cov), np.diag([1, 0, 1e-15]))


@pytest.mark.parametrize(
    "sd", [(1, 1, 1), (1e5, 1, 1), (1e8, 1, 1e-8), (2.0**-30, 2.0**-30, 1), (1, 1, 1e-6)]
)
@pytest.mark.parametrize("last", [-0.9, 0.61])
def test_what_is_invalid_is_refused_in_any_units(last, sd):
    corr = np.array([[1, 0.9, 0.9], [0.9, 1, last], [0.9, last, 1]])
    with pytest.raises(InputError, match="nearest_covariance"):
        mvnkit.cholesky(corr * np.outer(sd, sd))


def test_a_defect_beyond_rounding_is_refused():
    cov = posterior(np.arange(3.0), np.arange(5) / 2) - 1e-7 * np.eye(5)
    with pytest.raises(InputError, match="nearest_covariance"):
        MultivariateNormal(np.zeros(5), cov)


@pytest.mark.usefixtures("backend")
@pytest.mark.parametrize(("dim", "scale"), [(6000, 1), (6000, 64), (9000, 1), (2000, 0.1)])
@pytest.mark.parametrize("side", [-1, 1])
def test_a_second_order_walk_is_definite(side, dim, scale):
    steps = sparse.diags_array([1.0, -2, 1], offsets=[0, side, 2 * side], shape=(dim, dim))
    expected = dim * (np.log(scale) - LOG_2PI) / 2
    assert peak(precision=scale * steps.T @ steps) == (dim, pytest.approx(expected, abs=0.005))


@pytest.mark.slow
def test_so_is_its_dense_precision():
    steps = sparse.diags_array([1.0, -2, 1], offsets=[0, -1, -2], shape=(6000, 6000))
    expected = pytest.approx(-3000 * LOG_2PI, abs=0.005)
    assert peak(precision=(steps.T @ steps).toarray()) == (6000, expected)


@pytest.mark.usefixtures("backend")
@pytest.mark.parametrize("scale", [1, 0.1, 7.3])
@pytest.mark.parametrize("dim", [8, 300, 6000, 60_000])
@pytest.mark.parametrize("bands", [[1.0, -1], [1.0, -2, 1]])
def test_an_intrinsic_walk_is_not(bands, dim, scale):
    steps = sparse.diags_array(bands, offsets=range(len(bands)), shape=(dim + 1 - len(bands), dim))
    with pytest.raises(InputError, match="pinv"):
        peak(precision=scale * steps.T @ steps)


def test_the_two_ways_that_are_advised_for_an_intrinsic_model_agree():
    steps = np.diff(np.eye(6), axis=0)
    precision = steps.T @ steps
    with pytest.raises(InputError, match=r"pinv.*subtract from each draw its own mean"):
        peak(precision=precision)
    law = MultivariateNormal(np.zeros(6), np.linalg.pinv(precision, hermitian=True))
    held = MultivariateNormal(np.zeros(5), precision=precision[1:, 1:])
    assert law.rank == 5
    assert_allclose(held.affine((np.eye(6) - 1 / 6)[:, 1:]).cov, law.cov, atol=1e-12)


@pytest.mark.parametrize(
    "cov", [[[2.5e9, 100, 100], [100, -4, 1], [100, 1, 9]], np.diag([1e4, -1]).astype("f4")]
)
def test_a_negative_variance_beside_a_large_one_is_refused(cov):
    with pytest.raises(InputError, match="is negative"):
        mvnkit.cholesky(cov)


def test_a_posterior_in_single_precision():
    data, grid = np.arange(3, dtype="f4"), np.arange(9, dtype="f4") / 4
    cov = posterior(data, grid)
    assert cov.dtype == "f4"
    with warnings.catch_warnings(action="ignore", category=UserWarning):
        assert MultivariateNormal(grid, cov).cov[2, 2] == pytest.approx(0.0178924, abs=2e-6)
