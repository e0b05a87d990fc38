import numpy as np
import pytest
from hypothesis import given
from numpy.testing import assert_allclose, assert_array_equal

from mvnkit import InputError, corr_to_cov, cov_to_corr

from .matrices import roots, scaled_error

CORR = [[1, -0.75, 0.4], [-0.75, 1, -0.1], [0.4, -0.1, 1]]
COV = [[4, -1.5, 0.8], [-1.5, 1, -0.1], [0.8, -0.1, 1]]


def test_worked_example():
    assert_allclose(corr_to_cov(CORR, [2, 1, 1]), COV)
    assert_allclose(cov_to_corr(COV), CORR)


@given(roots())
def test_round_trip(root):
    cov = root @ root.T
    corr = cov_to_corr(cov)
    assert_array_equal(corr, corr.T)
    assert_array_equal(corr.diagonal(), 1)
    assert np.abs(corr).max() <= 1
    assert scaled_error(corr_to_cov(corr, np.sqrt(cov.diagonal())), cov) < 1e-14


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: cov_to_corr([[1, 0], [0, 0]]), "Leave variable 1 out"),
        (lambda: corr_to_cov(COV, [1, 1, 1]), r"corr\[0, 0\] = 4"),
        (lambda: corr_to_cov([[1, 2], [2, 1]], [1, 1]), "corr is not positive semidefinite"),
        (lambda: corr_to_cov(CORR, [1, -2, 1]), r"sd\[1\] = -2"),
        (lambda: corr_to_cov(CORR, 2), r"sd must have shape \(3,\)"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(InputError, match=message):
        call()
