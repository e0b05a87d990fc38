"""The questions of the `inference` assignment: the inputs, the reference and the known mistakes."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from numpy.random import Generator

from autograder.checking import Mistake

from . import inputs
from .rules import book
from .rules.common import Array
from .rules.mistakes import MISTAKES
from .trials import formula_question

Table = dict[str, Any]
Slips = dict[Mistake, Callable[..., Table]]

MEAN, COV, VARIANCES = "The mean", "The covariance", "The variances"
DIRECTIONS, REBUILT = "The directions", "The rebuilt rows"


def normal_law(dim: int, rng: Generator) -> Table:
    return {"mean": inputs.nonzero_mean(dim, rng), "cov": inputs.covariance(dim, rng)}


def update(mean: Array, cov: Array, A: Array, noise_cov: Array, y: Array) -> Table:
    gain = np.linalg.solve(A @ cov @ A.T + noise_cov, A @ cov).T
    return {MEAN: mean + gain @ (y - A @ mean), COV: cov - gain @ A @ cov}


# Conditioning


def condition_call(dim: int, given: list[int], rng: Generator) -> Table:
    values = inputs.nonzero_mean(len(given), rng) + 0.2  # never the mean itself
    return normal_law(dim, rng) | {"given": np.array(given), "values": values.round(1)}


def condition(mean: Array, cov: Array, given: Array, values: Array) -> Table:
    rest, picks = np.setdiff1d(np.arange(len(mean)), given), np.eye(len(mean))[given]
    whole = update(mean, cov, picks, np.zeros((len(given), len(given))), values)
    return {MEAN: whole[MEAN][rest], COV: whole[COV][np.ix_(rest, rest)]}


def with_marginal(result: Callable[[Array, Array], Array]) -> Callable[..., Table]:
    """The covariance is `result` of the marginal one, and of what conditioning takes from that."""

    def slipped(mean: Array, cov: Array, given: Array, values: Array) -> Table:
        marginal = np.delete(np.delete(cov, given, 0), given, 1)
        return {COV: result(marginal, marginal - condition(mean, cov, given, values)[COV])}

    return slipped


def in_set_order(mean: Array, cov: Array, given: Array, values: Array) -> Table:
    rest = list(set(range(len(mean))) - set(given))
    right, order = condition(mean, cov, given, values), np.searchsorted(sorted(rest), rest)
    return {MEAN: right[MEAN][order], COV: right[COV][np.ix_(order, order)]}


CONDITION_SLIPS: Slips = {
    MISTAKES["not centred"]: lambda m, c, g, x: condition(m, c, g, x + m[g]),
    MISTAKES["own mean omitted"]: lambda m, c, g, x: condition(0 * m, c, g, x - m[g]),
    MISTAKES["deviation reversed"]: lambda m, c, g, x: condition(m, c, g, 2 * m[g] - x),
    MISTAKES["values reordered"]: lambda m, c, g, x: condition(m, c, np.sort(g), x),
    MISTAKES["rest reordered"]: in_set_order,
    MISTAKES["covariance kept"]: with_marginal(lambda whole, less: whole),
    MISTAKES["reduction added"]: with_marginal(lambda whole, less: whole + less),
    MISTAKES["indices paired"]: with_marginal(lambda whole, less: whole.diagonal() - less),
}

CONDITION = formula_question(
    "condition",
    book.CONDITIONING,
    lambda rng: [condition_call(*at, rng) for at in [(4, [1, 3]), (5, [0, 3]), (6, [1, 2, 3, 5])]],
    condition,
    edge_cases=lambda rng: {
        "One variable is given": condition_call(3, [1], rng),
        "One variable is left": condition_call(3, [0, 2], rng),
        "The indices are out of order": condition_call(5, [3, 0, 2], rng),
        # A small set of indices below 8 happens to be in order. This rest comes out as 8, 3, 7.
        "Most of many variables are given": condition_call(9, [0, 1, 2, 4, 5, 6], rng),
    },
    mistakes=CONDITION_SLIPS,
)


# A Gaussian process


def process_call(n: int, m: int, rng: Generator, *, is_exact: bool = False) -> Table:
    """The points lie apart, so that even without noise their covariance is well conditioned."""
    t = rng.permutation(10 * np.arange(n) + rng.integers(1, 4, n)) / 10
    t_new = rng.choice(np.arange(-5, 10 * n, 2), m, replace=False) / 10 + 0.05
    return {
        "t": t,
        "y": inputs.nonzero_mean(n, rng),
        "t_new": np.append(t_new[1:].round(2), t[0]) if is_exact else t_new.round(2),
        "length": float(rng.choice([0.7, 0.8, 1.2, 1.3])),
        "noise_var": 0.0 if is_exact else int(rng.integers(10, 40)) / 100,
    }


def gp_predict(t: Array, y: Array, t_new: Array, length: float, noise_var: float) -> Table:
    return process(t, y, t_new, length, noise_var * np.eye(len(t)))


def process(t: Array, y: Array, t_new: Array, length: float, noise_cov: Array) -> Table:
    points, n = np.append(t, t_new), len(t)
    prior = np.exp(-(np.subtract.outer(points, points) ** 2) / (2 * length**2))
    whole = update(0 * points, prior, np.eye(n, len(points)), noise_cov, y)
    return {"The means": whole[MEAN][n:], VARIANCES: whole[COV].diagonal()[n:]}


def with_length(used: Callable[[float], float]) -> Callable[..., Table]:
    return lambda t, y, new, length, noise: gp_predict(t, y, new, used(length), noise)


def with_noise(used: Callable[[float, Array], Array]) -> Callable[..., Table]:
    """The noise's covariance is `used` of its variance and of the identity matrix."""
    return lambda t, y, new, length, noise: process(t, y, new, length, used(noise, np.eye(len(t))))


def with_variances(result: Callable[[Array, float], Array]) -> Callable[..., Table]:
    """The variances are `result` of the right ones and of the noise's."""
    return lambda t, y, new, length, noise: {
        VARIANCES: result(gp_predict(t, y, new, length, noise)[VARIANCES], noise)
    }


PROCESS_SLIPS: Slips = {
    MISTAKES["kernel without 2"]: with_length(lambda length: length / 2**0.5),
    MISTAKES["length not squared"]: with_length(lambda length: length**0.5),
    MISTAKES["kernel brackets"]: with_length(lambda length: 1 / length),
    MISTAKES["noise omitted"]: with_noise(lambda noise, eye: 0 * eye),
    MISTAKES["noise squared"]: with_noise(lambda noise, eye: noise**2 * eye),
    MISTAKES["noise everywhere"]: with_noise(lambda noise, eye: np.full_like(eye, noise)),
    MISTAKES["noise in prediction"]: with_variances(lambda right, noise: right + noise),
    MISTAKES["sd for variance"]: with_variances(lambda right, noise: right**0.5),
    MISTAKES["reduction added"]: with_variances(lambda right, noise: 2 - right),
}

GP_PREDICT = formula_question(
    "gp_predict",
    book.PREDICTING_A_CURVE,
    lambda rng: [process_call(n, m, rng) for n, m in [(2, 3), (4, 4), (6, 3)]],
    gp_predict,
    edge_cases=lambda rng: {
        "One measurement": process_call(1, 3, rng),
        "One new point": process_call(3, 1, rng),
        "No noise": process_call(3, 4, rng, is_exact=True),
    },
    mistakes=PROCESS_SLIPS,
    tolerance=1e-3,  # the customary jitter of 1e-6 passes
)


# The Kalman filter


def linear_map(rows: int, columns: int, rng: Generator) -> Array:
    """No entry is 0 and no two are alike, so a square one is not its own transpose."""
    sizes = rng.choice(np.arange(2, 20), (rows, columns), replace=False)
    return np.asarray(sizes * rng.choice([-1, 1], sizes.shape) / 10)


def predict_call(dim: int, rng: Generator) -> Table:
    motion = {"F": linear_map(dim, dim, rng), "motion_cov": inputs.covariance(dim, rng)}
    return normal_law(dim, rng) | motion


def kalman_predict(mean: Array, cov: Array, F: Array, motion_cov: Array) -> Table:
    return {MEAN: F @ mean, COV: F @ cov @ F.T + motion_cov}


PREDICT_SLIPS: Slips = {
    MISTAKES["noise omitted"]: lambda m, c, F, q: {COV: F @ c @ F.T},
    MISTAKES["sandwich reversed"]: lambda m, c, F, q: {COV: F.T @ c @ F + q},
    MISTAKES["one transition"]: lambda m, c, F, q: {COV: F @ c + q},
    MISTAKES["elementwise"]: lambda m, c, F, q: {MEAN: F * m, COV: F * c * F.T + q},
}

KALMAN_PREDICT = formula_question(
    "kalman_predict",
    book.KALMAN_FILTER,
    lambda rng: [predict_call(dim, rng) for dim in (2, 3, 4)],
    kalman_predict,
    edge_cases=lambda rng: {"A state of one number": predict_call(1, rng)},
    mistakes=PREDICT_SLIPS,
)


def update_call(dim: int, m: int, rng: Generator) -> Table:
    law, A = normal_law(dim, rng), linear_map(m, dim, rng)
    y = (A @ law["mean"] + inputs.nonzero_mean(m, rng)).round(1)
    return law | {"A": A, "noise_cov": inputs.covariance(m, rng), "y": y}


UPDATE_SLIPS: Slips = {
    MISTAKES["measurement uncentred"]: lambda m, c, A, e, y: update(m, c, A, e, y + A @ m),
    MISTAKES["own mean omitted"]: lambda m, c, A, e, y: update(0 * m, c, A, e, y - A @ m),
    MISTAKES["deviation reversed"]: lambda m, c, A, e, y: update(m, c, A, e, 2 * A @ m - y),
    MISTAKES["noise omitted"]: lambda m, c, A, e, y: update(m, c, A, 0 * e, y),
    MISTAKES["covariance kept"]: lambda m, c, A, e, y: {COV: c},
    MISTAKES["reduction added"]: lambda m, c, A, e, y: {COV: 2 * c - update(m, c, A, e, y)[COV]},
    MISTAKES["one for identity"]: lambda m, c, A, e, y: {
        COV: update(m, c, A, e, y)[COV] - c + c.sum(axis=0)
    },
}

KALMAN_UPDATE = formula_question(
    "kalman_update",
    book.ONE_UPDATE,
    lambda rng: [update_call(dim, m, rng) for dim, m in [(3, 2), (3, 3), (5, 3)]],
    update,
    edge_cases=lambda rng: {
        "One measurement": update_call(3, 1, rng),
        "More measurements than variables": update_call(2, 4, rng),
    },
    mistakes=UPDATE_SLIPS,
)


# Principal components


def components_call(n: int, dim: int, r: int, rng: Generator) -> Table:
    """The eigenvalues lie well apart, so each direction is fixed but for its sign."""
    while True:
        X = rng.multivariate_normal(**normal_law(dim, rng), size=n, method="cholesky").round(1)
        as_found = np.linalg.eigvals(np.cov(X.T)).real
        values = np.sort(as_found)[::-1][: r + 1]
        lie_apart = (values[1:] < 0.7 * values[:-1]).all() and values[r - 1] > 0.1
        # Else an answer that takes them as np.linalg.eig gives them would pass for some students.
        shows_order = r < 3 or (as_found[:r] != values[:r]).any()
        # With the largest first, that order cannot be mistaken for the rising one.
        if lie_apart and shows_order and as_found[0] == values[0]:
            return {"X": X, "r": r}


def principal_components(X: Array, r: int, *, is_centred: bool = True) -> Table:
    centre = X.mean(axis=0) * is_centred
    _, lengths, rows = np.linalg.svd(X - centre, full_matrices=False)
    return components(X, centre, lengths[:r] ** 2 / (len(X) - 1), rows[:r].T)


def components(X: Array, centre: Array, variances: Array, U: Array) -> Table:
    return {VARIANCES: variances, DIRECTIONS: U, REBUILT: centre + (X - centre) @ U @ U.T}


def in_rising_order(X: Array, r: int, kept: slice) -> Table:
    values, vectors = np.linalg.eigh(np.cov(X.T))
    return components(X, X.mean(axis=0), values[kept], vectors[:, kept])


def unsorted(*titles: str) -> Callable[..., Table]:
    """The results under `titles` come from the first components that `np.linalg.eig` finds."""

    def slipped(X: Array, r: int) -> Table:
        values, vectors = np.linalg.eig(np.cov(X.T))
        found = components(X, X.mean(axis=0), values[:r].real, vectors[:, :r].real)
        return {title: found[title] for title in titles}

    return slipped


def made_from(
    source: str, title: str, result: Callable[[Array, Array], Array]
) -> Callable[..., Table]:
    """That under `title` is `result` of the right one under `source`, and of the data."""
    return lambda X, r: {title: result(principal_components(X, r)[source], X)}


from_variances = partial(made_from, VARIANCES, VARIANCES)
from_directions = partial(made_from, DIRECTIONS, REBUILT)


COMPONENT_SLIPS: Slips = {
    MISTAKES["smallest components"]: lambda X, r: in_rising_order(X, r, slice(r)),
    MISTAKES["components reversed"]: lambda X, r: in_rising_order(X, r, slice(-r, None)),
    MISTAKES["values unsorted"]: unsorted(VARIANCES),
    MISTAKES["vectors unsorted"]: unsorted(DIRECTIONS, REBUILT),
    MISTAKES["data uncentred"]: lambda X, r: principal_components(X, r, is_centred=False),
    MISTAKES["divisor n"]: from_variances(lambda right, X: right * (1 - 1 / len(X))),
    MISTAKES["no divisor"]: from_variances(lambda right, X: right * (len(X) - 1)),
    MISTAKES["sd for variance"]: from_variances(lambda right, X: right**0.5),
    MISTAKES["centre omitted"]: from_directions(lambda U, X: (X - X.mean(axis=0)) @ U @ U.T),
    MISTAKES["scores uncentred"]: from_directions(lambda U, X: X @ U @ U.T),
}

PRINCIPAL_COMPONENTS = formula_question(
    "principal_components",
    book.PRINCIPAL_COMPONENTS,
    lambda rng: [components_call(*sizes, rng) for sizes in [(5, 3, 2), (8, 4, 3), (12, 5, 3)]],
    principal_components,
    either_sign=[DIRECTIONS],
    edge_cases=lambda rng: {
        "One component": components_call(5, 3, 1, rng),
        "All the components": components_call(4, 2, 2, rng),
        "Fewer rows than columns": components_call(4, 5, 2, rng),
    },
    mistakes=COMPONENT_SLIPS,
)

QUESTIONS = [CONDITION, GP_PREDICT, KALMAN_PREDICT, KALMAN_UPDATE, PRINCIPAL_COMPONENTS]
