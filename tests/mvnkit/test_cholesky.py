import numpy as np
import pytest
from hypothesis import given
from numpy.testing import assert_allclose, assert_array_equal

from mvnkit import cholesky, dependence, pivoted_cholesky

from . import matrices
from .matrices import roots, scaled_error


@pytest.mark.parametrize(
    ("cov", "factor"),
    [
        (matrices.WORKED, [[2.44949, 0, 0], [6.12372, 4.18330, 0], [22.45366, 20.91650, 6.11010]]),
        (matrices.EXERCISE_5, matrices.EXERCISE_5_FACTOR),
        (matrices.EXERCISE_8, matrices.EXERCISE_8_FACTOR),
        ([[1, 1, 0], [1, 1, 0], [0, 0, 1]], [[1, 0, 0], [1, 0, 0], [0, 0, 1]]),
        ([[0, 0], [0, 4]], [[0, 0], [0, 2]]),
        (np.zeros((3, 3)), np.zeros((3, 3))),
        ([[4, 2 - 2j], [2 + 2j, 11]], [[2, 0], [1 + 1j, 3]]),
        ([[1, -1j], [1j, 1]], [[1, 0], [1j, 0]]),
        (9, [[3]]),
    ],
)
def test_known_factors(cov, factor):
    assert_allclose(cholesky(cov), factor, rtol=0, atol=5e-6)
    assert_allclose(cholesky(cov, upper=True), np.conj(factor).T, rtol=0, atol=5e-6)


@given(roots(complex_ok=True))
def test_factor_is_a_triangular_root_of_the_right_rank(root):
    cov = root @ root.conj().T
    lower = cholesky(cov)
    assert scaled_error(lower @ lower.conj().T, cov) < 1e-12
    assert not np.triu(lower, 1).any()
    assert_array_equal(lower.diagonal(), np.abs(lower.diagonal()))
    assert np.count_nonzero(lower.any(axis=0)) == root.shape[1]


@given(roots(complex_ok=True))
def test_pivoted_factor_reveals_the_rank(root):
    cov = root @ root.conj().T
    result = pivoted_cholesky(cov)
    reordered = cov[np.ix_(result.order, result.order)]
    assert result.rank == root.shape[1]
    assert sorted(result.order) == list(range(len(cov)))
    assert scaled_error(result.factor @ result.factor.conj().T, reordered) < 1e-13
    assert not np.triu(result.factor, 1).any()
    assert not result.factor[:, result.rank :].any()


@pytest.mark.parametrize("length", [0.2, 0.5, 1, 3, 30])
def test_kernel_that_is_semidefinite_only_to_rounding(length):
    cov = matrices.squared_exponential(length=length)
    lower = cholesky(cov)
    assert not np.triu(lower, 1).any()
    assert np.abs(lower @ lower.T - cov).max() < 1e-12


@pytest.mark.parametrize("seed", range(30))
def test_dependent_variables_in_the_middle_get_zero_columns(seed):
    rng = np.random.default_rng(seed)
    lower = np.tril(rng.uniform(-1, 1, (7, 7)), -1) + np.diag(rng.uniform(0.5, 2, 7))
    dependent = np.sort(rng.choice(np.arange(1, 7), 2, replace=False))
    lower[:, dependent] = 0
    assert_allclose(cholesky(lower @ lower.T), lower, atol=1e-12)
    assert_array_equal(dependence(lower @ lower.T).dependent, dependent)


def test_units_do_not_decide_the_rank():
    assert pivoted_cholesky(np.diag([1e150, 1, 1e-150])).rank == 3


def test_tolerance_follows_the_precision_of_the_input():
    single = matrices.EXERCISE_8.astype(np.float32)
    assert pivoted_cholesky(single).rank == 2
    assert cholesky(single).dtype == np.float64
    assert_allclose(cholesky(single), matrices.EXERCISE_8_FACTOR, atol=1e-5)


def test_asymmetry_from_rounding_is_accepted():
    rng = np.random.default_rng(0)
    jacobian = rng.standard_normal((40, 6))
    cov = jacobian.T @ np.diag(rng.uniform(1, 2, 40)) @ jacobian
    cov[0, 1] = np.nextafter(cov[1, 0], np.inf)
    assert_allclose(cholesky(cov), np.linalg.cholesky(cov), atol=1e-13)


def test_dependence_of_exercise_8():
    result = dependence(matrices.EXERCISE_8)
    assert (list(result.independent), list(result.dependent)) == ([0, 1], [2])
    assert_allclose(result.weights, [[-0.5, 0.5]])


@given(roots(complex_ok=True))
def test_weights_rebuild_the_dependent_variables(root):
    result = dependence(root @ root.conj().T)
    assert list(result.independent) == list(range(root.shape[1]))
    size = np.linalg.norm(root[result.dependent], axis=1, keepdims=True)
    rebuilt = result.weights @ root[result.independent]
    assert_allclose(rebuilt / size, root[result.dependent] / size, atol=1e-9)


def test_constants_are_dependent_on_nothing():
    result = dependence(np.diag([0, 2, 0]))
    assert (list(result.independent), list(result.dependent)) == ([1], [0, 2])
    assert_array_equal(result.weights, [[0], [0]])
    assert dependence(np.zeros((2, 2))).weights.shape == (2, 0)


@pytest.mark.parametrize("points", [25, 40, 100])
def test_dependence_rebuilds_a_smooth_kernel(points):
    cov = matrices.squared_exponential(points)
    split = dependence(cov)
    block = cov[np.ix_(split.independent, split.independent)]
    rebuilt = split.weights @ block @ split.weights.T
    assert len(split.independent) == pivoted_cholesky(cov).rank
    assert_allclose(rebuilt, cov[np.ix_(split.dependent, split.dependent)], atol=1e-6)
