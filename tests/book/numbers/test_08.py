"""The numbers of chapter 8, worked again without mvnkit."""

import itertools
import math
from fractions import Fraction

import numpy as np
import pytest
from scipy import linalg

from ..contents import source
from .problems import solution


def halves(rho, start, count):
    """Return the means and the root of the variables that `count` half sweeps draw in turn."""
    powers = rho ** np.arange(count + 1)
    root = np.tril(linalg.toeplitz(powers[:-1])) * math.sqrt(1 - rho**2)
    return start * powers[1:], root


def effective_size(rho, n, thinning=1):
    """Return one over the variance of the average, by adding up every covariance."""
    lags = np.arange(1, n)
    return n**2 / (n + 2 * ((n - lags) * rho ** (2.0 * thinning * lags)).sum())


MEANS, ROOT = halves(0.9, -4, 4)
VARIANCES = (ROOT**2).sum(axis=1)
DRAWN = ROOT @ [1, -0.5, 0, 1]

BY_HAND = {
    "0.5": 1 / 2,
    "0.81": 0.9**2,
    "0.19": 1 - 0.9**2,
    "1.81": 1 + 0.9**2,
    **dict(zip(["0.436", "0.174", "0.157", "0.577"], DRAWN, strict=True)),
    **dict(zip(["3.6", "3.24", "2.916", "2.624"], -MEANS, strict=True)),
    **dict(zip(["0.344", "0.469", "0.570"], VARIANCES[1:], strict=True)),
    "0.01": 1 / 100,
    "0.905": 1 / effective_size(0.9, 2),
    "1.1": effective_size(0.9, 2),
    "0.105": effective_size(0.9, 10**5) / 10**5,
}


def test_the_burn_in_of_the_text():
    means, _ = halves(0.9, -4, 100)
    sweeps = 1 + np.argmax(abs(means[1::2]) <= 0.01)
    assert f"takes {sweeps} sweeps" in source("08-gibbs")


def test_a_sweep_of_three_variables():
    precision, start = linalg.toeplitz([2, -1, 0]), np.array([9, 4, 10])
    # With no noise, a sweep is one triangular solve.
    end = linalg.solve(np.tril(precision), -np.triu(precision, 1) @ start)
    assert "at $({}, {}, {})$".format(*start) in source("08-gibbs")
    assert "The state is $({:g}, {:g}, {:g})$".format(*end) in source("08-gibbs")


def test_two_sweeps_by_hand():
    mean, cov = np.array([10, 50]), np.array([[4, 6], [6, 25]])
    state, states = mean.astype(float), []
    for step, z in enumerate([1, -0.5, -1, 0.5]):
        new, old = step % 2, 1 - step % 2
        slope = cov[0, 1] / cov[old, old]
        spread = math.sqrt(cov[new, new] - slope * cov[0, 1])
        state[new] = mean[new] + slope * (state[old] - mean[old]) + spread * z
        states.append("$({:g}, {:g})$".format(*state))
    assert f"The states are {states[1]} and {states[3]}." in solution("8.1")


def test_planning_a_run():
    sweeps = next(t for t in itertools.count() if 10 * 0.99 ** (2 * t) < 0.01)
    text = solution("8.2")
    assert f"= {math.log(1000) / -math.log(0.99**2):.1f}." in text
    assert f"That is {sweeps} sweeps" in text
    assert f"= {10**6 / effective_size(0.99, 10**6):.1f}$ states" in text
    assert "about 39,800" in text
    assert effective_size(0.99, 39_800) ** -0.5 == pytest.approx(0.05, rel=1e-3)


def test_three_equal_partners():
    cov = np.where(np.eye(3), 1, 0.5)
    assert linalg.inv(cov) == pytest.approx(np.where(np.eye(3), 3 / 2, -1 / 2))
    slopes = linalg.solve(cov[1:, 1:], cov[0, 1:])
    slope, mean, variance = (
        Fraction(value).limit_denominator(99)
        for value in [slopes[0], slopes @ [2, 1], 1 - slopes @ cov[0, 1:]]
    )
    assert f"$w = {slope}$" in solution("8.3")
    assert f"$N({mean}, {variance})$" in solution("8.3")


def test_thinning():
    kept, every = effective_size(0.9, 3000, thinning=10), effective_size(0.9, 30_000)
    text = solution("8.4")
    assert f"= {0.9**20:.4f}$" in text
    assert f"is worth {kept / 3000:.3f}." in text
    assert f"about {round(kept, -1):.0f}." in text
    assert f"about {round(every, -1):.0f}." in text
    assert 1 - kept / every == pytest.approx(1 / 4, abs=0.01)


def test_conditionals_that_do_not_fit():
    a = 0.7
    cov = linalg.inv([[1, -a], [-a, 1]])
    assert cov[0, 1] / cov[1, 1] == pytest.approx(a)
    assert cov[0, 0] - cov[0, 1] ** 2 / cov[1, 1] == pytest.approx(1)
    assert "$a = b$ and $|a| < 1$" in solution("8.5")
    sweeps = 50
    ends = np.random.default_rng(0).standard_normal((5000, 2 * sweeps)).cumsum(axis=1)[:, -1]
    assert f"its variance is ${ends.var() / sweeps:.0f}t$" in solution("8.5")
