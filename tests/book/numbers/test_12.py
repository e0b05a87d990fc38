"""The numbers and formulas of chapter 12, worked out without mvnkit and without a gain."""

import math
from fractions import Fraction

import numpy as np
import pytest
from scipy import linalg, stats

from ..contents import source
from .problems import problem, solution

BY_HAND = {
    "0.61": math.exp(-1 / 2),
    "0.607": math.exp(-1 / 2),
    "0.01": math.exp(-9 / 2),
    "1.21": 2 * math.exp(-1 / 2),
    "0.63": 1 - math.exp(-1),
}


def fraction(value):
    return Fraction(float(value)).limit_denominator(1000)


def entries(matrix):
    return r" \\ ".join(" & ".join(str(fraction(value)) for value in row) for row in matrix)


def normal(mean, variance):
    return f"N({fraction(mean)}, {fraction(variance)})"


def posterior(mean, cov, A, y, noise):
    """Condition the standard normals behind X and the noise, by projecting them."""
    A, root = np.atleast_2d(A), np.linalg.cholesky(np.atleast_2d(cov))
    noise_root = np.diag(np.sqrt(np.broadcast_to(noise, len(A))))
    reading = np.hstack([A @ root, noise_root])
    unknown = np.hstack([root, np.zeros(A.T.shape)])
    free = unknown @ linalg.null_space(reading)
    return mean + unknown @ np.linalg.pinv(reading) @ (y - A @ mean), free @ free.T


def boat(readings):
    minutes = np.arange(1, len(readings) + 1)
    return posterior(
        0 * minutes, np.minimum.outer(minutes, minutes), np.eye(len(minutes)), readings, 1
    )


def test_both_forms_of_the_update_agree_with_bayes_rule():
    rng = np.random.default_rng(0)
    mean, y, A = rng.standard_normal(3), rng.standard_normal(2), rng.standard_normal((2, 3))
    cov, noise = np.cov(rng.standard_normal((3, 9))), np.cov(rng.standard_normal((2, 9)))
    reading = A @ cov @ A.T + noise
    gain = cov @ A.T @ np.linalg.inv(reading)
    new_mean, new_cov = mean + gain @ (y - A @ mean), cov - gain @ A @ cov
    density = stats.multivariate_normal.logpdf
    for x in rng.standard_normal((12, 3)):
        bayes = density(x, mean, cov) + density(y, A @ x, noise) - density(y, A @ mean, reading)
        assert density(x, new_mean, new_cov) == pytest.approx(bayes)
    weighted = A.T @ np.linalg.inv(noise)
    assert np.linalg.inv(new_cov) == pytest.approx(np.linalg.inv(cov) + weighted @ A)
    assert np.linalg.solve(new_cov, new_mean) == pytest.approx(
        np.linalg.solve(cov, mean) + weighted @ y
    )


def test_the_posterior_of_a_regression_is_the_ridge():
    rng = np.random.default_rng(0)
    A, y, sigma, tau = rng.standard_normal((5, 3)), rng.standard_normal(5), 0.7, 2
    mean, cov = posterior(np.zeros(3), tau**2 * np.eye(3), A, y, sigma**2)
    padded = np.vstack([A, sigma / tau * np.eye(3)])
    assert mean == pytest.approx(np.linalg.lstsq(padded, [*y, 0, 0, 0])[0])
    assert cov == pytest.approx(sigma**2 * np.linalg.inv(padded.T @ padded))


def test_a_process_is_a_regression_on_the_functions_of_the_lemma():
    times, y = np.array([-1, 0.5, 1.2, 0, 2]), np.array([1, -2, 0.5])
    functions = np.column_stack(
        [times**p * np.exp(-(times**2) / 2) / math.sqrt(math.factorial(p)) for p in range(40)]
    )
    kernel = np.exp(-(np.subtract.outer(times, times) ** 2) / 2)
    assert functions @ functions.T == pytest.approx(kernel)
    mean, cov = posterior(np.zeros(40), np.eye(40), functions[:3], y, 0.3)
    weights = kernel[:, :3] @ np.linalg.inv(kernel[:3, :3] + 0.3 * np.eye(3))
    assert functions @ mean == pytest.approx(weights @ y)
    assert functions @ cov @ functions.T == pytest.approx(kernel - weights @ kernel[:3])


def test_the_filter_agrees_with_conditioning_on_all_readings_at_once():
    rng = np.random.default_rng(0)
    F, A, readings = rng.standard_normal((2, 2)), np.array([[1, 2]]), rng.standard_normal(4)
    mean, cov, motion = np.array([1, -1]), np.diag([2, 3]), np.array([[1, 0.5], [0.5, 2]])
    # Each state is a linear function of the start and the four motion noises.
    state, seen = np.eye(2, 10), []
    for t in range(1, 5):
        state = F @ state + np.eye(2, 10, 2 * t)
        seen.append(A @ state)
    sources = np.r_[mean, np.zeros(8)], linalg.block_diag(cov, *[motion] * 4)
    whole_mean, whole_cov = posterior(*sources, np.vstack(seen), readings, 0.5)
    for reading in readings:
        mean, cov = posterior(F @ mean, F @ cov @ F.T + motion, A, reading, 0.5)
    assert mean == pytest.approx(state @ whole_mean)
    assert cov == pytest.approx(state @ whole_cov @ state.T)


def test_the_worked_examples():
    text = source("12-conditioning")
    mean, cov = posterior([10, 20], np.diag([4, 1]), [1, 1], 36, 1)
    assert "moves to $({:g}, {:g})$".format(*mean) in text
    assert entries(6 * cov) in text
    mean, cov = posterior([0, 0], np.eye(2), [[1, -1], [1, 0], [1, 1]], [0, 1, 3], 1)
    assert entries(np.linalg.inv(cov)) in text
    assert f"= {fraction(np.dot([1, 2], cov @ [1, 2]))}$" in text
    for readings in [[2], [2, 6]]:
        mean, cov = boat(readings)
        assert normal(mean[-1], cov[-1, -1]) in text


def test_two_instruments():
    [mean], [[variance]] = posterior([10], 4, [[1], [1]], [13, 9], [2, 4])
    assert f"posterior is $N({mean:g}, {variance:g})$" in solution("12.1")
    [mean], [[variance]] = posterior([10], 4, 1, 13, 2)
    assert f"= {mean:g}$, and the variance" in solution("12.1")
    assert f"= {fraction(variance)}$" in solution("12.1")


def test_the_angles_of_a_triangle():
    assert "(50, 60, 76)" in problem("12.2")
    mean, cov = posterior([50, 60, 76], np.diag([1, 1, 4]), [1, 1, 1], 180, 0)
    assert "({:g}, {:g}, {:g})".format(*mean) in solution("12.2")
    assert entries(6 * cov) in solution("12.2")


@pytest.mark.parametrize("times", [(-1, 1), (1, 1)])
def test_where_to_measure(times):
    _, cov = posterior([0, 0], np.eye(2), [[1, t] for t in times], [0, 0], 1)
    assert f"slope has the variance ${fraction(cov[1, 1])}$" in solution("12.3")
    assert f"${fraction(cov.sum())}$" in solution("12.3")


def test_a_kernel_that_joins_the_dots():
    times = np.array([1, 3, 2, 5, 1.4])
    mean, cov = posterior(0 * times, np.minimum.outer(times, times), np.eye(2, 5), [2, 6], 0)
    for i in [2, 3]:
        assert f"$f({times[i]:g})$ is ${normal(mean[i], cov[i, i])}$" in solution("12.4")
    assert (mean[4], cov[4, 4]) == pytest.approx((2 * 1.4, (1.4 - 1) * (3 - 1.4) / 2))


def test_hindsight():
    mean, cov = boat([2, 6])
    assert f"law is ${normal(mean[0], cov[0, 0])}$" in solution("12.5")


def test_the_steady_state():
    variances = [fraction(boat(np.zeros(t))[1][-1, -1]) for t in range(1, 5)]
    assert "${}$, ${}$, ${}$ and ${}$".format(*variances) in solution("12.6")
    limit = boat(np.zeros(30))[1][-1, -1]
    weights = [boat(np.eye(30)[-1 - age])[0][-1] for age in range(3)]
    assert weights == pytest.approx(limit * (1 - limit) ** np.arange(3))
    assert f"= {limit:.3f}$" in solution("12.6")
    assert f"factor ${weights[1] / weights[0]:.3f}$" in solution("12.6")
