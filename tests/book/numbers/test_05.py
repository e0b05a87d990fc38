"""The numbers that chapter 5 works by hand, recomputed."""

import math

import numpy as np
from scipy import optimize

from .problems import problem, solution
from .test_04 import matrix

WORKED = np.array([[6, 15, 55], [15, 55, 225], [55, 225, 979]])
INVALID = np.array([[1, 0.9, 0.7], [0.9, 1, -0.2], [0.7, -0.2, 1]])
FIRST_PROBLEM = np.array([[9, -3, 6], [-3, 5, 0], [6, 0, 6]])


def last_radicand(cov):
    return np.linalg.det(cov) / np.linalg.det(cov[:-1, :-1])


BY_HAND = {
    "3.12": -last_radicand(INVALID),
    "941.67": 979 - last_radicand(WORKED),
    "37.5": 15**2 / 6,
    "0.749": 0.86520**2,
}


def test_a_factor_and_a_draw():
    assert matrix(FIRST_PROBLEM) in problem("5.1")
    factor, text = np.linalg.cholesky(FIRST_PROBLEM), solution("5.1")
    assert matrix(factor) in text
    assert f"= {np.linalg.det(FIRST_PROBLEM):g}$" in text
    assert "draw is $({:g}, {:g}, {:g})$".format(*np.add([1, 0, 2], factor @ [1, -1, 2])) in text


def test_the_other_order():
    cov, text = np.array([[25, 30], [30, 100]]), solution("5.2")
    assert matrix(np.linalg.cholesky(cov)) in text
    assert matrix(np.linalg.cholesky(cov[::-1, ::-1])) in text
    assert rf"determinant {math.sqrt(np.linalg.det(cov)):g}, since" in text


def test_a_random_walk():
    cov = np.minimum.outer([1, 5, 14], [1, 5, 14])
    moves = np.eye(3) - np.eye(3, k=-1)
    text = solution("5.3")
    assert matrix(cov) in text
    assert matrix(np.linalg.cholesky(cov)) in text
    assert "variances are {:g}, {:g} and {:g},".format(*np.diag(moves @ cov @ moves.T)) in text


def test_the_third_correlation():
    def smallest(rho):
        return np.linalg.eigvalsh([[1, 0.8, 0.6], [0.8, 1, rho], [0.6, rho, 1]])[0]

    low, high = (round(optimize.brentq(smallest, end, 0.5), 9) + 0.0 for end in [-1, 1])
    assert rf"{low:g} \le \rho \le {high:g}." in solution("5.4")


def test_correlation_lowers_the_determinant():
    text = solution("5.5")
    radicands = np.diag(np.linalg.cholesky(FIRST_PROBLEM)) ** 2
    assert "radicands are {:g}, {:g} and {:g},".format(*radicands) in text
    assert rf"{np.linalg.det(FIRST_PROBLEM):g} \le {np.diag(FIRST_PROBLEM).prod()}" in text
