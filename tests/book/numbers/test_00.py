"""The numbers of chapter 0, from sums over outcomes and from integrals."""

from fractions import Fraction

import numpy as np
import pytest
from scipy import integrate, optimize

from .problems import problem, solution

BY_HAND = {}


def fraction(value):
    return Fraction(value).limit_denominator(1000)


def test_rain_and_a_late_bus():
    assert "| 0.4 | 0.1 | | $X_1 = 1$ | 0.2 | 0.3 |" in problem("0.1")
    rain, late = np.repeat([[0, 0], [0, 1], [1, 0], [1, 1]], [4, 1, 2, 3], axis=0).T
    text = solution("0.1")
    assert f"0.1 + 0.3 = {late.mean():g}$" in text
    assert f"0.3 / 0.5 = {late[rain == 1].mean():g}$" in text
    assert rf"\cdot 0.4 = {np.cov(rain, late, ddof=0)[0, 1]:g}$" in text
    assert rf"\sqrt{{{rain.var():g} \cdot {late.var():g}}}" in text
    assert rf"\approx {np.corrcoef(rain, late)[0, 1]:.3f}." in text


def test_reading_a_covariance_matrix():
    assert r"4 & 1 & 0 \\ 1 & 2 & -1 \\ 0 & -1 & 3" in problem("0.2")
    root = np.linalg.cholesky([[4, 1, 0], [1, 2, -1], [0, -1, 3]])
    row = root[0] - 2 * root[1] + root[2]
    text = solution("0.2")
    assert f"1 - 4 + 4 = {np.dot([1, -2, 1], [1, 2, 4])}$" in text
    assert r" \\ ".join(f"{value:g}" for value in root @ row) in text
    assert f"2 + 8 + 5 = {row @ row:g}$" in text
    assert f"0 + 2 + 3 = {row @ root[2]:g}$" in text


def test_the_best_of_two_scales():
    assert "variances 4 and 9, and covariance 1." in problem("0.3")

    def variance(w):
        return np.array([w, 1 - w]) @ [[4, 1], [1, 9]] @ [w, 1 - w]

    best = optimize.minimize_scalar(variance)
    a, b, c = np.polyfit([0, 1, 2], [variance(w) for w in (0, 1, 2)], 2)
    text = solution("0.3")
    assert f"{a:g}w^2 - {-b:g}w + {c:g}." in text
    assert f"$w = {fraction(best.x)}$" in text
    assert f"= {fraction(best.fun)}$, or about {best.fun:.2f}." in text


def test_a_sloping_density():
    assert "$f(x_1, x_2) = x_1 + x_2$" in problem("0.4")

    def moment(i, j):
        return fraction(integrate.dblquad(lambda y, x: x**i * y**j * (x + y), 0, 1, 0, 1)[0])

    mean = moment(1, 0)
    variance, covariance = moment(2, 0) - mean**2, moment(1, 1) - mean**2
    text = solution("0.4")
    assert f"this is ${fraction(integrate.quad(lambda y: 1 / 4 + y, 0, 1)[0])}$" in text
    for value in (mean, moment(2, 0), variance, moment(1, 1), covariance):
        assert f"= {value}$" in text
    assert rf"\rho = {covariance / variance}$" in text


@pytest.mark.parametrize("d", [2, 3, 7])
def test_they_cannot_all_disagree(d):
    assert r"\rho \ge -1/(d - 1)" in solution("0.5")
    bound = -1 / (d - 1)
    for rho, sign in [(bound - 1e-6, -1), (bound + 1e-6, 1)]:
        assert np.sign(np.linalg.eigvalsh((1 - rho) * np.eye(d) + rho)[0]) == sign
    deviations = np.eye(d) - 1 / d
    assert (deviations @ deviations.T)[0, :2] == pytest.approx([(d - 1) / d, -1 / d])
    assert r"= \tfrac{d - 1}{d}," in solution("0.5")
    assert r"= -\tfrac1d." in solution("0.5")
