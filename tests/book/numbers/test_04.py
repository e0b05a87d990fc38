"""The numbers that chapter 4 works by hand, recomputed."""

import math

import numpy as np
from numpy.testing import assert_allclose
from scipy import optimize, stats

from .problems import problem, solution

BY_HAND = {
    "0.36": 1 - 0.8**2,
    "0.4": 1 - 2 * 0.8 + 1,
    "3.6": 1 + 2 * 0.8 + 1,
    "2.4": 2 * 0.8 * 1.5,
    "2.25": 1.5**2,
    "0.81": 1.5**2 - (0.8 * 1.5) ** 2,
    "0.64": 1 - 0.6**2,
    "0.707": 0.5 / math.sqrt(0.5),
    "0.866": math.sqrt(3) / 2,
}


def conditional(mean, cov, values):
    """Condition on the first variables through the inverse, which the chapter does not use."""
    given, mean, precision = len(values), np.array(mean), np.linalg.inv(cov)
    rest = np.linalg.inv(precision[given:, given:])
    return mean[given:] - rest @ precision[given:, :given] @ (values - mean[:given]), rest


def matrix(rows):
    body = r" \\ ".join(" & ".join(f"{x:g}" for x in row) for row in np.round(rows, 9) + 0.0)
    return rf"\begin{{bmatrix}} {body} \end{{bmatrix}}"


def test_two_exams():
    [mean], [[variance]] = conditional([60, 50], [[100, 90], [90, 225]], [80])
    text = solution("4.1")
    assert f"$N({mean:.0f}, {variance:.0f})$" in text
    assert f"is {stats.norm(mean, math.sqrt(variance)).sf(80):.3f}. For" in text
    assert f"is {stats.norm(50, 15).sf(80):.3f}." in text


def test_splitting_a_density():
    assert "x^2 - 2xy + 2y^2 - 4y" in problem("4.2")
    x, y = np.mgrid[-12:16:0.25, -12:16:0.25].reshape(2, -1)
    weights = np.exp(-(x**2 - 2 * x * y + 2 * y**2 - 4 * y) / 2)
    mean = np.average([x, y], axis=1, weights=weights)
    cov = np.cov([x, y], aweights=weights, bias=True)
    assert f"mean $({mean[0]:g}, {mean[1]:g})$" in solution("4.2")
    assert matrix(cov) in solution("4.2")
    for seen in [-1, 3]:
        [centre], [[variance]] = conditional(mean, cov, [seen])
        assert_allclose([centre, variance], [1 + seen / 2, 1 / 2])
    assert r"N(1 + x/2,\ 1/2)" in solution("4.2")


def test_given_the_total():
    # The total is blurred a little, so that the joint covariance has an inverse.
    root = np.array([[1, math.sqrt(3), 1e-3], [1, 0, 0], [0, math.sqrt(3), 0]])
    mean, cov = conditional([0, 0, 0], root @ root.T, [4])
    assert f"4W = ({mean[0]:.4g}, {mean[1]:.4g})" in solution("4.3")
    assert r"\frac34 " + matrix((cov * 4 / 3).round(4)) in solution("4.3")


def test_one_measurement_at_a_time():
    mean, cov = [1, 0, 2], np.array([[2, 2, 2], [2, 4, 6], [2, 6, 13]])
    assert matrix(cov) in problem("4.4")
    text = solution("4.4")
    first, left = conditional(mean, cov, [3])
    assert f"to $({first[0]:g}, {first[1]:g})$" in text
    assert matrix(left) in text
    [centre], [[variance]] = conditional(mean, cov, [3, 1])
    assert f"$N({centre:g}, {variance:g})$" in text
    assert "W = ({:g}, {:g})".format(*np.linalg.solve(cov[:2, :2], cov[2, :2])) in text


def test_only_those_who_got_in():
    cut = optimize.brentq(lambda c: stats.truncnorm(c, np.inf).var() - 1 / 4, 0, 2)
    nodes, widths = np.polynomial.legendre.leggauss(80)
    x, y = np.meshgrid(cut + 4 * (nodes + 1), 10 * nodes)
    density = stats.multivariate_normal([0, 0], [[1, 0.6], [0.6, 1]]).pdf(np.dstack([x, y]))
    weights = (density * np.outer(widths, widths)).ravel()
    cov = np.cov([x.ravel(), y.ravel()], aweights=weights, bias=True)
    text = solution("4.5")
    assert f"v = {cov[0, 1]:.4g}," in text
    assert f"&= {cov[1, 1]:.4g}." in text
    assert rf"\approx {cov[0, 1] / math.sqrt(cov[0, 0] * cov[1, 1]):.3f}" in text
    assert f"is still {cov[0, 1] / cov[0, 0]:.4g}." in text
