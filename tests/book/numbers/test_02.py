"""The numbers of chapter 2, from NumPy and SciPy."""

import math
from fractions import Fraction

import numpy as np
import pytest
from scipy import integrate, linalg, stats

from .problems import problem, solution

BY_HAND = {"0.0117": stats.multivariate_normal([1, 0], [[10, 5], [5, 5]]).pdf([3, -1])}


def entries(matrix):
    return r" \\ ".join(" & ".join(f"{value:g}" for value in row) for row in matrix)


def test_read_the_law_from_the_density():
    assert "e^{-(x_1^2 - x_1 x_2 + x_2^2)}" in problem("2.1")
    step = 0.25
    x, y = np.mgrid[-8:8:step, -8:8:step].reshape(2, -1)
    weights = np.exp(-(x**2 - x * y + y**2))
    cov = np.cov(x, y, aweights=weights, ddof=0)
    text = solution("2.1")
    assert entries(np.linalg.inv(cov)) in text
    assert rf"\frac13 \begin{{bmatrix}} {entries(3 * cov)}" in text
    assert f"(2/3) = {Fraction(cov[0, 1] / cov[0, 0]).limit_denominator(100)}$" in text
    assert f"about {1 / (weights.sum() * step**2):.3f}." in text


def test_three_samplers():
    A, B = np.array([[3, 4], [0, 5]]), np.array([[5, 0], [4, 3]])
    assert entries(A) in problem("2.2")
    assert entries(B) in problem("2.2")
    assert (A @ A.T == B @ B.T).all()
    text = solution("2.2")
    for (first, product), (_, second) in (A @ A.T, A.T @ A):
        assert f"lengths {first} and {second}, and dot product {product}." in text
    assert entries(np.linalg.solve(A, B)) in text


def test_take_out_what_is_shared():
    assert "variances 4 and 3, and covariance 2." in problem("2.3")
    factor, variances, _ = linalg.ldl([[4, 2], [2, 3]])
    law = stats.multivariate_normal(cov=[[4, 2], [2, 3]])
    # Along a ray, the density falls off as exp(-q s^2 / 2), and s times that integrates to 1 / q.
    inverse = np.linalg.inv(law.cov)

    def on_ray(angle):
        direction = np.array([math.cos(angle), math.sin(angle)])
        return law.pdf([0, 0]) / (direction @ inverse @ direction)

    chance, _ = integrate.quad(on_ray, math.atan(1 / 2), math.pi / 2)
    text = solution("2.3")
    assert f"$c = {Fraction(factor[1, 0])}$" in text
    assert f"$N(0, {variances[1, 1]:g})$" in text
    assert f"the answer is ${Fraction(chance).limit_denominator(100)}$" in text


@pytest.mark.parametrize("total", [0.5, 3])
def test_two_waits(total):
    assert "$x_2 e^{-x_2}$" in solution("2.4")
    assert "leaves $1 / x_2$" in solution("2.4")

    def joint(first):
        return stats.expon.pdf(first) * stats.expon.pdf(total - first)

    marginal, _ = integrate.quad(joint, 0, total)
    assert marginal == pytest.approx(total * math.exp(-total))
    assert joint(total / 3) / marginal == pytest.approx(1 / total)


def test_the_average_says_nothing_about_the_spread():
    assert r"\frac vn - \frac vn = 0" in solution("2.5")
    n, v = 5, 3
    average = np.full(n, 1 / n)
    rows = np.vstack([average, np.eye(n) - average])
    cov = v * rows @ rows.T
    assert cov[0] == pytest.approx([v / n] + n * [0])
    assert np.linalg.matrix_rank(cov[1:, 1:]) == n - 1
