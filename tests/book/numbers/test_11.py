"""The numbers and formulas of chapter 11, worked out without mvnkit."""

import math
from fractions import Fraction

import numpy as np
import pytest
from scipy import linalg, stats

from ..contents import source
from .problems import problem, solution

BY_HAND = {}


def fraction(value):
    return Fraction(float(value)).limit_denominator(1000)


def entries(matrix):
    return r" \\ ".join(" & ".join(str(fraction(value)) for value in row) for row in matrix)


def t_squared(n, miss, cov):
    return n * np.dot(miss, np.linalg.solve(cov, miss))


def hotelling(n, d):
    return stats.f(d, n - d, scale=(n - 1) * d / (n - d))


def test_the_four_points():
    rows = np.array([[1, 2], [3, 2], [3, 6], [5, 6]])
    cov, text = np.cov(rows.T), source("11-learning")
    for matrix in [3 * cov, np.cov(rows.T, ddof=0), 8 / 3 * np.linalg.inv(cov)]:
        assert entries(matrix) in text
    for candidate in [(2, 4), (1, 6)]:
        assert f"= {t_squared(4, rows.mean(axis=0) - candidate, cov):g}$" in text


def test_the_moments_of_the_parabola():
    moment = stats.uniform(-1, 2).moment
    cov = [[moment(2), moment(3)], [moment(3), moment(4) - moment(2) ** 2]]
    assert entries(cov) in source("11-learning")


def test_mixing_the_draws_leaves_one_term_fewer():
    rows = np.random.default_rng(0).standard_normal((6, 3))
    mixed = linalg.helmert(6) @ rows
    assert mixed.T @ mixed == pytest.approx(5 * np.cov(rows.T))


def test_the_laws_in_the_proof_of_hotellings_theorem():
    n, d = 6, 3
    root = np.array([[2, 0, 0], [1, 1, 0], [-3, 2, 1]])
    samples = np.random.default_rng(0).standard_normal((20_000, n, d)) @ root.T
    means = samples.mean(axis=1)
    centred = samples - means[:, None]
    inverses = np.linalg.inv(centred.transpose(0, 2, 1) @ centred)
    statistics = n * (n - 1) * np.einsum("ni,nij,nj->n", means, inverses, means)
    assert stats.kstest(statistics, hotelling(n, d).cdf).pvalue > 0.01
    assert stats.kstest(1 / inverses[:, -1, -1], stats.chi2(n - d).cdf).pvalue > 0.01


def test_the_limits_of_the_eigenvalues():
    values = np.linalg.eigvalsh(np.cov(np.random.default_rng(0).standard_normal((200, 800))))
    assert values[[0, -1]] == pytest.approx([1 / 4, 9 / 4], rel=0.06)


def test_no_plane_keeps_more_than_the_leading_eigenvectors():
    rng = np.random.default_rng(0)
    cov = np.cov(rng.standard_normal((3, 8)))
    planes = np.linalg.qr(rng.standard_normal((5000, 3, 2)))[0]
    best = np.einsum("nik,ij,njk->n", planes, cov, planes).max()
    assert 0.999 < best / np.linalg.eigvalsh(cov)[1:].sum() <= 1


def test_a_row_rebuilt_from_its_first_score():
    row, first = np.array([3, 1]), np.linalg.eigh([[5, 4], [4, 5]])[1][:, 1]
    rebuilt, text = first * (first @ row), source("11-learning")
    assert "rebuilt as $({:g}, {:g})$".format(*rebuilt) in text
    assert f"squared length {np.sum((row - rebuilt) ** 2):g} is" in text


def test_three_points():
    rows = np.array([[0, 1], [2, 1], [4, 7]])
    assert all(f"({x}, {y})" in problem("11.1") for x, y in rows)
    for matrix in [np.cov(rows.T), np.cov(rows.T, ddof=0), np.cov(rows.T) / 3]:
        assert entries(matrix) in solution("11.1")
    assert f"= {np.corrcoef(rows.T)[0, 1]:.3f}" in solution("11.1")


def test_near_and_yet_outside():
    cov, limit = [[5, 4], [4, 5]], hotelling(10, 2).ppf(0.95)
    assert entries(cov) in problem("11.2")
    assert f"limit is {limit:.2f}" in problem("11.2")
    for candidate in [(11, 19), (12, 22)]:
        value = t_squared(10, np.subtract((10, 20), candidate), cov)
        assert f"= {value:.3g}$: {'inside' if value <= limit else 'outside'}" in solution("11.2")


def test_one_number_for_two():
    cov, row = [[9, 2], [2, 6]], np.array([13, 14])
    assert entries(cov) in problem("11.3")
    values, vectors = np.linalg.eigh(cov)
    rebuilt = 10 + vectors[:, 1] * (vectors[:, 1] @ (row - 10))
    for text in [
        f"are {values[1]:g} and {values[0]:g}",
        f"share is ${fraction(values[1] / values.sum())}$",
        "rebuilt row is $({:g}, {:g})$".format(*rebuilt),
        f"squared length is ${np.sum((row - rebuilt) ** 2):g}$",
    ]:
        assert text in solution("11.3")


def test_the_error_of_a_covariance():
    def variance(rho):
        return stats.wishart(25, np.array([[1, rho], [rho, 1]]) / 25).var()[0, 1]

    assert variance(0.6) == pytest.approx((1 + 0.6**2) / 25)
    sd = math.sqrt(variance(0))
    assert f"deviation is ${sd:g}$" in solution("11.4")
    assert f"only ${0.3 / sd:g}$" in solution("11.4")


def test_unbiased_is_not_best():
    errors = {m: stats.chi2(4, loc=-1, scale=1 / m).moment(2) for m in range(1, 12)}
    assert min(errors, key=errors.get) == 6
    assert "${}$, ${}$ and ${}$".format(*(fraction(errors[m]) for m in [4, 5, 6])) in solution(
        "11.5"
    )


def test_hotellings_limit_without_a_table():
    for n in [3, 4, 11]:
        assert hotelling(n, 2).sf(7) == pytest.approx((1 + 7 / (n - 1)) ** (1 - n / 2))
    assert f"c = {hotelling(4, 2).ppf(0.95):g}$" in solution("11.6")
    assert f"= {hotelling(10, 2).sf(5.99):.3f}$" in solution("11.6")
