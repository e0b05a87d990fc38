"""Whether rows are independent draws from a given normal law.

Every statistic is taken from a combination of coordinates that is standard normal if they are.
Its p-value is then exact, or a bound (Dvoretzky–Kiefer–Wolfowitz), at any n. With m p-values
each held against FALSE_ALARM / m, right draws fail with probability at most FALSE_ALARM.
"""

from enum import Enum, auto
from itertools import combinations

import numpy as np
from scipy import special

from .common import Array

FALSE_ALARM = 5e-7


class Departure(Enum):
    MEAN = auto()
    COVARIANCE = auto()
    SHAPE = auto()
    DEPENDENCE = auto()


def first_departure(draws: Array, mean: Array, cov: Array) -> Departure | None:
    """`cov` is definite, with two or more variables."""
    p_values = all_p_values(draws, mean, cov)
    threshold = FALSE_ALARM / sum(len(group) for group in p_values.values())
    # Written so that a NaN fails.
    return next((kind for kind, group in p_values.items() if not (group > threshold).all()), None)


def all_p_values(draws: Array, mean: Array, cov: Array) -> dict[Departure, Array]:
    n, dim = draws.shape
    sd = np.sqrt(cov.diagonal())
    single = np.ascontiguousarray(((draws - mean) / sd).T)
    i, j = np.array(list(combinations(range(dim), 2))).T
    rho = (cov[i, j] / sd[i] / sd[j])[:, None]
    sums = (single[i] + single[j]) / np.sqrt(2 + 2 * rho)
    differences = (single[i] - single[j]) / np.sqrt(2 - 2 * rho)
    combined = np.vstack([single, sums, differences])
    neighbours = (single[:, :-1:2] + single[:, 1::2]) / np.sqrt(2)

    # A pair's sum and difference are independent, and a wrong correlation pulls them apart.
    ratio = _sum_of_squares(sums) / _sum_of_squares(differences)
    return {
        Departure.MEAN: _two_sided(special.ndtr(combined.sum(axis=1) / np.sqrt(n))),
        Departure.COVARIANCE: np.r_[
            _unit_variance(combined), _two_sided(special.fdtr(n, n, ratio))
        ],
        Departure.SHAPE: _normal_shape(combined),
        Departure.DEPENDENCE: _unit_variance(neighbours),
    }


def _sum_of_squares(rows: Array) -> Array:
    return np.asarray(np.einsum("ij,ij->i", rows, rows))


def _two_sided(cdf: Array) -> Array:
    return np.asarray(2 * np.minimum(cdf, 1 - cdf))


def _unit_variance(rows: Array) -> Array:
    return _two_sided(special.chdtr(rows.shape[1], _sum_of_squares(rows)))


def _normal_shape(rows: Array) -> Array:
    n = rows.shape[1]
    grid = np.linspace(-3, 3, 61)
    empirical = np.array([np.searchsorted(np.sort(row), grid) for row in rows]) / n
    distance = np.abs(empirical - special.ndtr(grid)).max(axis=1)
    return np.asarray(2 * np.exp(-2 * n * distance**2))
