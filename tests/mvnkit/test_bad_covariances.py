"""Every function that takes a covariance treats it alike."""

import json
import re

import numpy as np
import pytest
from numpy.testing import assert_array_equal

import mvnkit

from .matrices import EXERCISE_5, EXERCISE_8

takes_cov = pytest.mark.parametrize(
    "function",
    [
        mvnkit.cholesky,
        mvnkit.cholesky_steps,
        mvnkit.pivoted_cholesky,
        mvnkit.dependence,
        mvnkit.cov_to_corr,
        lambda cov: mvnkit.MultivariateNormal(np.zeros(len(cov)), cov),
    ],
)


@takes_cov
@pytest.mark.parametrize(
    ("cov", "message"),
    [
        ([[0.8, 0.2], [0.1, 1.4]], "cov is not symmetric: cov[0, 1] = 0.2 but cov[1, 0] = 0.1."),
        ([[1, 0], [0.5, 1]], "if it is a factor L"),
        ([[1, 0.5], [0, 1]], "if it is a factor Q"),
        (1e-9 * np.array([[1, 2], [2, 1]]), "would have variance -2e-09"),
        ([[1, 1, 1], [1, 1, 0.9], [1, 0.9, 1]], "not positive semidefinite"),
        ([[1, 0], [0, -1e-20]], "cov[1, 1] = -1e-20 is negative"),
        ([[0, 1e-9], [1e-9, 1]], "its whole row must be 0"),
        ([[1, np.nan], [np.nan, 1]], "cov must be finite, but cov[0, 1] = nan"),
        ([[np.inf]], "cov must be finite"),
        ([[1, 2, 3], [4, 5, 6]], "its shape is (2, 3)"),
        ([1, 2], "np.diag(cov)"),
        (np.zeros((0, 0)), "at least one row"),
        ([[1, 0], [0]], "rows of equal length"),
        ([["1", "0"], ["0", "1"]], "must hold numbers"),
        (np.ma.masked_equal([[1, 9], [9, 1]], 9), "masked"),
    ],
)
def test_refusal_names_the_cause(function, cov, message):
    with pytest.raises(mvnkit.InputError, match=re.escape(message)):
        function(cov)


@takes_cov
@pytest.mark.parametrize("cov", [EXERCISE_5, EXERCISE_8, np.asfortranarray(EXERCISE_5)])
def test_argument_is_left_alone(function, cov):
    passed = cov.copy(order="K")
    function(passed)
    assert_array_equal(passed, cov)
    assert passed.flags.writeable


def test_reported_combination_has_negative_variance():
    sd = np.array([1, 10, 0.1])
    cov = np.array([[1, 0.9, -0.9], [0.9, 1, 0.9], [-0.9, 0.9, 1]]) * np.outer(sd, sd)
    with pytest.raises(ValueError, match="weights") as refusal:
        mvnkit.cholesky(cov)
    listed = re.search(r"\[.*\]", str(refusal.value))[0]
    weights = np.array(json.loads(re.sub(r"\.(?!\d)", "", listed)))
    assert weights @ cov @ weights < 0


def test_complex_matrices_must_be_hermitian():
    with pytest.raises(ValueError, match="not Hermitian"):
        mvnkit.cholesky([[1, 0.5j], [0.5j, 1]])
    with pytest.raises(ValueError, match="is not real"):
        mvnkit.cholesky([[1j]])
    with pytest.raises(ValueError, match="cov must be real"):
        mvnkit.MultivariateNormal([0, 0], [[1, -0.5j], [0.5j, 1]])
