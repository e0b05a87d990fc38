"""The numbers of chapter 9, worked again without mvnkit."""

import math
from fractions import Fraction

import numpy as np
import pytest
from scipy import linalg, stats

from ..contents import source
from .problems import solution

COV = np.array([[25, 15], [15, 25]])

BY_HAND = {
    "921.0": -np.linalg.slogdet(0.01 * np.eye(200))[1],
    "5.991": math.log(linalg.det(COV)),
    "3.676": 2 * math.log(2 * math.pi),
    "5.834": -stats.multivariate_normal([1, -2], COV).logpdf([6, 5]),
}


def latex(matrix):
    return r" \\ ".join(" & ".join(str(round(entry)) for entry in row) for row in matrix)


def eliminate(edges, size):
    """Return the fill-in and the operations of a factorization, by following its pattern."""
    entries = {(max(edge), min(edge)) for edge in edges}
    original, operations = len(entries), 0
    for column in range(size):
        below = [row for row in range(column + 1, size) if (row, column) in entries]
        products = [(k, j) for k in below for j in below if j <= k]
        operations += len(below) + len(products)
        entries |= {(k, j) for k, j in products if j < k}
    return len(entries) - original, operations


def complete(size):
    return [(k, j) for k in range(size) for j in range(k)]


def test_the_example_from_the_precision():
    text = source("09-precision")
    factor = linalg.cholesky(linalg.inv(COV), lower=True)
    assert latex(20 * factor) in text
    draw = np.array([1, -2]) + linalg.solve(factor.T, [1, 1])
    assert "y = ({:.0f}, {:.0f})".format(*draw) in text
    wrong = linalg.inv(factor.T @ factor).diagonal()
    assert "come out as {:.0f} and {:.0f}".format(*wrong) in " ".join(text.split())


@pytest.mark.parametrize("size", [1, 2, 5, 12])
def test_the_cost_of_a_dense_factor(size):
    assert "d(d - 1)(d + 4)/6" in source("09-precision")
    assert eliminate(complete(size), size) == (0, size * (size - 1) * (size + 4) // 6)


def test_the_costs_of_the_shared_variable():
    text = " ".join(source("09-precision").split())
    _, first = eliminate([(0, k) for k in [1, 2, 3]], 4)
    _, last = eliminate([(3, k) for k in [0, 1, 2]], 4)
    assert f"9 + 5 + 2 = {first}$" in text
    assert f"and cost {last}." in text
    schools = [(k, k + 1) for k in range(0, 20, 2)] + [(k, 20) for k in range(20)]
    fill, operations = eliminate(schools, 21)
    assert fill == 0
    assert f"= {operations / 10:g}$ operations for each school" in text


def test_both_ways_with_one_factor():
    precision = np.array([[4, -2], [-2, 2]])
    law = stats.multivariate_normal([0, 3], linalg.inv(precision))
    assert f"= {law.logpdf([2, 4]):.3f}." in solution("9.1")
    assert f"= {math.log(linalg.det(law.cov)):.3f}$" in solution("9.1")
    draw = law.mean + linalg.solve(linalg.cholesky(precision), [0, 2])
    assert r"\mu + y = ({:.0f}, {:.0f})".format(*draw) in solution("9.1")


def test_independent_until_you_learn_more():
    root = np.array([[1, 0, 0], [0, 1, 0], [1, 1, 1]])
    cov = root @ root.T
    assert latex(linalg.inv(cov)) in solution("9.2")
    given = cov[:2, :2] - np.outer(cov[2, :2], cov[2, :2]) / cov[2, 2]
    partial = Fraction(given[0, 1] / math.sqrt(given[0, 0] * given[1, 1])).limit_denominator(99)
    assert f"partial correlation is ${partial}$" in solution("9.2")


def test_a_ring():
    def ring(size):
        return eliminate([(k, (k + 1) % size) for k in range(size)], size)

    text = solution("9.3")
    assert [ring(size) for size in [4, 9]] == [(size - 3, 5 * size - 8) for size in [4, 9]]
    assert "$d - 3$ entries" in text
    assert "$5d - 8$" in text
    assert f"is {ring(1000)[1]} operations" in text
    assert f"{sum(c + math.comb(c + 1, 2) for c in range(1000)):,}" in text


def test_the_average_of_a_field():
    side, delta = 5, 0.3
    steps, same = np.diff(np.eye(side), axis=0), np.eye(side)
    differences = np.vstack([np.kron(steps, same), np.kron(same, steps)])
    cov = linalg.inv(differences.T @ differences + delta * np.eye(side**2))
    assert cov.mean() == pytest.approx(1 / (delta * side**2))
    assert r"= \frac{1}{\delta d}" in solution("9.4")
    assert f"deviation is {(0.01 * 40_000) ** -0.5:g}." in solution("9.4")


def test_what_fill_in_means():
    marginal = linalg.inv(np.eye(3) + 1)
    diagonal, beside = (Fraction(value).limit_denominator(99) for value in marginal[0, :2])
    assert f"left ${diagonal}$ on the diagonal and ${beside}$ elsewhere" in solution("9.5")
    root = np.random.default_rng(0).standard_normal((5, 8))
    precision = root @ root.T
    peeled = precision[1:, 1:] - np.outer(precision[0, 1:], precision[0, 1:]) / precision[0, 0]
    assert peeled @ linalg.inv(precision)[1:, 1:] == pytest.approx(np.eye(4))
