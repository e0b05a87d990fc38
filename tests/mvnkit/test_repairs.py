"""`diagnose`, and the nearest valid matrices."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy import linalg

from mvnkit import InputError, diagnose, nearest_correlation, nearest_covariance

from .matrices import EXERCISE_8, equicorrelation, roots


@pytest.mark.parametrize(
    "matrix",
    [1e-9 * np.array([[1, 2], [2, 1]]), [[1, 0], [0, -1]], [[0, 1], [1, 5]], [[0, 2j], [-2j, 0]]],
)
def test_an_invalid_matrix_comes_with_a_negative_variance(matrix):
    found = diagnose(matrix)
    assert (found.kind, found.rank) == ("invalid", None)
    assert (found.weights.conj() @ matrix @ found.weights).real < 0


def test_other_verdicts():
    assert diagnose(np.diag([1, 1e-30])).kind == "definite"
    assert diagnose([[0.8, 0.2], [0.1, 1.4]]).pair == (0, 1)
    assert "finite" in diagnose([[np.nan]]).reason
    assert_allclose(diagnose(EXERCISE_8).weights, [0.5, -0.5, 1])


@given(roots(complex_ok=True))
def test_a_singular_matrix_comes_with_a_constant_combination(root):
    found = diagnose(root @ root.conj().T)
    assert found.rank == root.shape[1]
    assert found.kind == ("definite" if found.rank == len(root) else "semidefinite")
    if found.kind == "semidefinite":
        size = np.abs(found.weights) @ np.linalg.norm(root, axis=1)
        assert np.linalg.norm(found.weights.conj() @ root) < 1e-8 * size


def test_highams_example_and_a_closed_form():
    nearest = nearest_correlation([[1, 1, 0], [1, 1, 1], [0, 1, 1]])
    assert_array_equal(nearest[np.triu_indices(3, 1)].round(5), [0.76069, 0.15730, 0.76069])
    assert_allclose(nearest_correlation(equicorrelation(6, -0.9)), equicorrelation(6, -0.2))
    assert_array_equal(nearest_correlation(equicorrelation(4, 0.3)), equicorrelation(4, 0.3))


@given(st.integers(2, 30), st.sampled_from([0.3, 1, 100, 1e4]), st.integers(0, 999))
def test_the_result_meets_the_conditions_for_a_minimum(dim, size, seed):
    noise = size * np.random.default_rng(seed).uniform(-1, 1, (dim, dim))
    target = (noise + noise.T) / 2
    np.fill_diagonal(target, 1)
    nearest = nearest_correlation(target)
    assert diagnose(nearest).kind != "invalid"
    assert_array_equal(nearest.diagonal(), 1)
    # Up to a diagonal, the change must be semidefinite and annihilate the result.
    change = nearest - target
    change -= np.diag((change @ nearest).diagonal())
    assert np.linalg.eigvalsh(change)[0] > -1e-7 * size
    assert_allclose(change @ nearest, 0, atol=1e-7 * size)


def test_half_a_table_is_refused_and_not_averaged():
    with pytest.raises(InputError, match="not symmetric"):
        nearest_correlation([[1, 0.8], [0, 1]])


def test_entries_that_swamp_the_diagonal_are_refused():
    with pytest.raises(InputError, match="too large"):
        nearest_correlation([[1, 1e100], [1e100, 1]])


def test_nearest_correlation_warns_of_a_covariance():
    with pytest.warns(UserWarning, match=r"matrix\[1, 1\] = 9.*cov_to_corr"):
        assert_allclose(nearest_correlation([[4, 1.2], [1.2, 9]]), np.ones((2, 2)))


@pytest.mark.parametrize("seed", range(10))
def test_nearest_covariance_is_the_mean_of_a_matrix_and_its_polar_factor(seed):
    """That is Higham's formula. The result is valid in each variable's own units too."""
    rng = np.random.default_rng(seed)
    sd = 10.0 ** rng.uniform(-seed, seed, 12)
    matrix = rng.standard_normal((12, 12)) * np.outer(sd, sd)
    even, nearest = (matrix + matrix.T) / 2, nearest_covariance(matrix)
    assert_allclose(nearest, (even + linalg.polar(even)[1]) / 2, atol=1e-13 * np.abs(even).max())
    assert (nearest == nearest.T).all()
    assert "repair" not in diagnose(nearest).reason
    assert diagnose(nearest).kind == "semidefinite"
    assert (nearest_covariance(nearest) == nearest).all()
