"""The numbers that chapter 6 works by hand, recomputed."""

import math

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import linalg, stats

from .problems import problem, solution
from .test_04 import matrix

BY_HAND = {"4.84": np.sum((np.linalg.cholesky([[5, 4], [4, 5]]) - np.eye(2)) ** 2)}
FIRST_PROBLEM = np.array([[8, 2], [2, 5]])


def test_sketching_an_ellipse():
    assert matrix(FIRST_PROBLEM) in problem("6.1")
    values, vectors = np.linalg.eigh(FIRST_PROBLEM)
    text = solution("6.1")
    assert f"eigenvalues are {values[1]:g} and {values[0]:g}." in text
    for x, y in (math.sqrt(5) * vectors * np.sign(vectors[1])).T:
        assert rf"({x:g}, {y:g}) / \sqrt5" in text
    for reach in np.sqrt(stats.chi2(2).ppf(0.95) * values):
        assert rf"\approx {reach:.2f}" in text
    assert f"{math.degrees(math.atan(vectors[1, 1] / vectors[0, 1])):.1f} degrees" in text


def test_a_symmetric_root_by_hand():
    assert r"\frac15 " + matrix(5 * linalg.sqrtm(FIRST_PROBLEM)) + "." in solution("6.2")
    wrong = np.sqrt(FIRST_PROBLEM)
    assert f"= {(wrong @ wrong.T)[0, 0]:g}$, in place of" in solution("6.2")


def test_two_ways_to_whiten():
    cov, x, text = np.array([[5, 4], [4, 5]]), np.array([3, 0]), solution("6.3")
    assert "z = ({:g}, {:g})$".format(*np.linalg.solve(linalg.sqrtm(cov), x)) in text
    triangular = np.linalg.solve(np.linalg.cholesky(cov), x)
    assert r"z = ({:g}, {:g}) / \sqrt5".format(*math.sqrt(5) * triangular) in text
    assert f"squared length {x @ np.linalg.solve(cov, x):g}." in text


def test_equal_correlations():
    def equal(d, rho):
        return np.where(np.eye(d), 1, rho)

    text = solution("6.4")
    for d, rho in [(2, -0.3), (3, 0.5), (7, 0.9)]:
        expected = sorted([1 + (d - 1) * rho] + [1 - rho] * (d - 1))
        assert_allclose(np.linalg.eigvalsh(equal(d, rho)), expected)
        assert np.linalg.eigvalsh(equal(d, -1 / (d - 1)))[0] == pytest.approx(0)
    assert r"$1 + (d - 1) \rho$" in text
    assert r"-\frac{1}{d - 1} \le \rho \le 1" in text
    assert f"determinant is $1/{1 / np.linalg.det(equal(3, 0.5)):g}$" in text


@pytest.mark.parametrize("t", [0, 0.01, 2])
def test_a_factor_that_jumps(t):
    cov = np.array([[t**2, t], [t, 1]])
    # A triangular root of a singular matrix is the limit of those of definite ones.
    factor = np.linalg.cholesky(cov + 1e-13 * np.eye(2)).round(3)
    first = f"{t:g} &" if t else "t &"
    assert matrix(factor).replace(first, "t &", 1) in solution("6.5")
    vectors, values, _ = np.linalg.svd(cov)
    assert_allclose(vectors * np.sqrt(values) @ vectors.T, cov / math.hypot(1, t), atol=1e-7)
    assert r"\Sigma^{1/2} = \frac{1}{\sqrt{1 + t^2}}" in solution("6.5")
