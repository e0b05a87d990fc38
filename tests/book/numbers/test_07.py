"""The numbers of chapter 7, worked again without mvnkit."""

import math
from fractions import Fraction

import numpy as np
import pytest
from scipy import linalg, optimize, stats

from .problems import problem, solution

SALES = np.array([[4, 2, 6], [2, 10, 12], [6, 12, 18]])


def flat_law(mean, cov):
    return stats.multivariate_normal(mean, cov, allow_singular=True)


BY_HAND = {
    "4.179": -flat_law([0, 0, 0], SALES).logpdf([0, 0, 0]),
    # The worked example of pivoting has the unit rows (1, 0), (24, 7)/25 and (3, 4)/5 as a root.
    "0.96": 24 / 25,
    "0.6": 3 / 5,
    "0.8": (24 * 3 + 7 * 4) / 125,
    "0.224": 0.8 - 0.96 * 0.6,
    "0.0784": 1 - 0.96**2,
    "0.64": 1 - 0.6**2,
    "0.28": math.sqrt(1 - 0.96**2),
    "5.7": 2 * 0.8 / 0.28,
    "0.7": 2 * 0.28 / 0.8,
    "0.0017": math.sqrt(3e-6),
    "2.3": math.log(100) / 2,
}


@pytest.mark.parametrize(("order", "factor"), [([0, 1, 2], "5.7"), ([0, 2, 1], "0.7")])
def test_the_order_decides_how_an_error_grows(order, factor):
    error = 1e-7
    cov = np.array([[1, 0.96, 0.6], [0.96, 1, 0.8 - error], [0.6, 0.8 - error, 1]])
    last = linalg.cholesky(cov[order][:, order])[2, 2]
    assert f"{last**2 / error:.1f}" == factor


def test_a_law_on_a_line():
    law = flat_law([1, 2], [[9, -6], [-6, 4]])
    assert law.pdf([4, 1]) == 0
    assert f"= {law.pdf([4, 0]):.4f}." in solution("7.1")
    assert f"the rank is {np.linalg.matrix_rank(law.cov)}" in solution("7.1")
    [normal] = linalg.null_space(law.cov).T
    a, b = 2 * normal / normal[0]
    assert f"{a:.0f} x_1 + {b:.0f} x_2 = {a + 2 * b:.0f}" in solution("7.1")


def test_no_freedom_left():
    def matrix(c):
        return np.array([[1, 2, -1], [2, 4, c], [-1, c, 10]])

    [c] = [c for c in np.arange(-8, 8, 0.125) if linalg.eigvalsh(matrix(c))[0] > -1e-12]
    assert f"only $c = {c:.0f}$" in solution("7.2")
    assert f"the rank is {np.linalg.matrix_rank(matrix(c))}" in solution("7.2")
    rows = solution("7.2").partition(r"\begin{bmatrix}")[2].partition(r"\end")[0].split(r"\\")
    factor = np.array([row.split("&") for row in rows], dtype=float)
    assert (factor @ factor.T == matrix(c)).all()


def test_deviations_from_the_average():
    root = np.eye(3) - 1 / 3
    cov = root @ root.T
    variance, covariance = (Fraction(value).limit_denominator(99) for value in cov[0, :2])
    assert f"are ${variance}$ and the covariances are ${covariance}$" in solution("7.3")
    values = abs(linalg.eigvalsh(cov))
    assert "eigenvalues are {2:.0f}, {1:.0f} and {0:.0f}".format(*values) in solution("7.3")
    assert f"= {flat_law([0, 0, 0], cov).pdf([0, 0, 0]):.3f}$" in solution("7.3")


def test_repair_or_jitter():
    matrix = np.where(np.eye(3), 1, -0.6)

    # A search over all roots, so that the theorem is checked and not assumed.
    def misses(root):
        return (root.reshape(3, 2) @ root.reshape(3, 2).T - matrix).ravel()

    root = optimize.least_squares(misses, [1, 0, 0, 1, -1, -1], ftol=1e-14).x.reshape(3, 2)
    nearest = root @ root.T
    variance, covariance = (Fraction(value).limit_denominator(99) for value in nearest[0, :2])
    text = solution("7.4")
    assert f"become ${variance}$ and the covariances ${covariance}$" in text
    assert f"correlations are ${covariance / variance}$" in text
    assert f"3/15 = {linalg.norm(nearest - matrix):.1f}$" in text
    jitter = -linalg.eigvalsh(matrix)[0]
    assert rf"\delta = {jitter:.1f}$" in text
    assert f"= {linalg.norm(jitter * np.eye(3)):.3f}$" in text


def test_too_few_observations():
    assert "$(1, 2)$ and $(3, 8)$" in problem("7.5")
    cov = np.cov([[1, 2], [3, 8]], rowvar=False)
    assert r"{:.0f} & {:.0f} \\ {:.0f} & {:.0f}".format(*cov.flat) in solution("7.5")
    [normal] = linalg.null_space(cov).T
    assert "a = ({:.0f}, {:.0f})".format(*(-normal / normal[1])) in solution("7.5")
