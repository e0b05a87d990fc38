"""The numbers of chapter 1, from NumPy and SciPy."""

import math
from fractions import Fraction

import numpy as np
from scipy import stats
from scipy.spatial import distance

from .problems import problem, solution

BY_HAND = {
    "0.63": 2 / math.sqrt(5 * 2),
    "18.5": 20 - 3 / 2,
    "0.135": math.exp(-2),
    "1.18": stats.chi(2).median(),
}


def entries(matrix):
    return r" \\ ".join(" & ".join(f"{value:g}" for value in row) for row in matrix)


def test_from_ingredients_to_a_law():
    assert r"5 + Z_1 + 2Z_2 + 2Z_3, \\ X_2 &= 3Z_2 - 4Z_3" in problem("1.1")
    A = np.array([[1, 2, 2], [0, 3, -4]])
    cov = A @ A.T
    text = solution("1.1")
    assert entries(cov) in text
    assert f"$N(5, {cov[0, 0]})$ and $N(0, {cov[1, 1]})$" in text
    assert f"is ${Fraction(1 - distance.cosine(*A)).limit_denominator(100)}$" in text


def test_will_you_be_late():
    assert "are 3 and 5, and their correlation is $1/2$" in problem("1.2")
    variance = (np.outer([3, 5], [3, 5]) * [[1, 0.5], [0.5, 1]]).sum()
    text = solution("1.2")
    assert f"7.5 = {variance:g}$" in text
    assert rf"\approx {stats.norm(50, math.sqrt(variance)).sf(57):.3f}$" in text
    assert rf"\approx {7 / math.hypot(3, 5):.2f}$" in text
    assert f"about {stats.norm(50, math.hypot(3, 5)).sf(57):.3f}," in text


def test_which_point_is_the_outlier():
    assert "variances 5 and covariance 4" in problem("1.3")
    cov, points = [[5, 4], [4, 5]], [(3, 3), (2, -2)]
    inverse = np.linalg.inv(cov)
    near, far = (distance.mahalanobis(point, (0, 0), inverse) ** 2 for point in points)
    high, low = stats.multivariate_normal(cov=cov).pdf(points)
    limit = stats.chi2(2).ppf(0.95)
    text = solution("1.3")
    assert entries(9 * inverse) in text
    assert rf"+ 45$, so $\Delta^2 = {near:g}$" in text
    assert rf"+ 20$, so $\Delta^2 = {far:g}$" in text
    assert near < limit < far
    assert rf"\approx {limit:.2f}$" in text
    assert f"about {high / low:.1f}." in text


def test_in_rising_order():
    mean, cov = [1, 2, 4], np.array([[2, 1, 0], [1, 2, 1], [0, 1, 2]])
    assert entries(cov) in problem("1.4")
    half = np.diff(cov, axis=0)
    gaps = np.diff(half, axis=1)
    first, second = stats.norm(np.diff(mean), np.sqrt(gaps.diagonal())).sf(0)
    text = solution("1.4")
    assert entries(half) in text
    assert entries(gaps) in text
    assert rf"{first:.3f} \cdot {second:.3f}" in text
    assert rf"\approx {stats.multivariate_normal(-np.diff(mean), gaps).cdf([0, 0]):.3f}." in text


def test_nobody_is_average():
    assert "$d = 100$" in problem("1.5")
    law = stats.chi2(100)
    bound = law.var() / (150 - law.mean()) ** 2
    assert f"${law.var():g} / 2500 = {bound:g}$" in solution("1.5")
    assert f"at least {1 - bound:g}." in solution("1.5")
    assert law.cdf(150) - law.cdf(50) > 1 - bound
