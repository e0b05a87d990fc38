import mpmath
import numpy as np
from hypothesis import given
from numpy.testing import assert_allclose, assert_array_equal

from mvnkit import spectral, symmetric_root

from .matrices import EXERCISE_8, WORKED, roots, scaled_error


def test_the_worked_example():
    assert_array_equal(spectral(WORKED).values.round(5), [1034.03287, 5.24425, 0.72288])
    assert_array_equal(
        symmetric_root(WORKED).round(5),
        [[1.61930, 1.07942, 1.48752], [1.07942, 3.13579, 6.63337], [1.48752, 6.63337, 30.54154]],
    )


def test_a_zero_eigenvalue_is_exact_and_its_vector_is_the_relation():
    values, vectors = spectral(EXERCISE_8)
    assert values[2] == 0
    assert_allclose(vectors[:, 2], np.array([1, -1, 2]) / 6**0.5)
    assert_array_equal(symmetric_root(np.zeros((2, 2))), 0)


@given(roots(complex_ok=True))
def test_the_decomposition_holds_in_every_variables_own_units(root):
    cov = root @ root.conj().T
    values, vectors = spectral(cov)
    assert_array_equal(values, np.sort(values)[::-1])
    assert np.count_nonzero(values) == root.shape[1]
    assert_allclose(vectors.conj().T @ vectors, np.eye(len(cov)), atol=1e-13)
    assert scaled_error(vectors * values @ vectors.conj().T, cov) < 1e-9
    assert scaled_error(symmetric_root(cov) @ symmetric_root(cov), cov) < 1e-9


def test_small_eigenvalues_keep_their_digits():
    cov = np.array(WORKED) * np.outer(*[[1e-8, 1e6, 1]] * 2)
    with mpmath.workdps(80):
        exact = sorted(map(float, mpmath.eigsy(mpmath.matrix(cov.tolist()))[0]), reverse=True)
    assert_allclose(spectral(cov).values, exact, rtol=1e-10)
