"""Random inputs on which mistakes show, with entries short enough to retype."""

import numpy as np

import mvnkit
from autograder.checking import Seed

from .rules.common import Array


def seed(rng: np.random.Generator) -> Seed:
    return Seed(int(rng.integers(10**9)))


def nonzero_mean(dim: int, rng: np.random.Generator) -> Array:
    return np.asarray(
        rng.choice(np.arange(2, max(10, dim + 2)), dim, replace=False)
        * rng.choice([-0.5, 0.5], dim)
    )


def deviations(dim: int, rng: np.random.Generator) -> Array:
    """Standard deviations that all differ, from one another and from 1."""
    return np.asarray(rng.choice([0.4, 0.6, 1.5, 1.9, 2.3, 2.9, 3.7], dim, replace=False))


def correlation(rng: np.random.Generator, sign: int = -1) -> float:
    return sign * int(rng.integers(35, 86)) / 100


def covariance(dim: int, rng: np.random.Generator) -> Array:
    """Two decimals, unequal variances, a negative covariance, and a factor that is not round."""
    while True:
        cov = _product(_whole_factor(dim, rng, (), pivots=(12, 25), below=(5, 14)))
        cov += np.diag(rng.integers(1, 20, dim))
        if len(set(cov.diagonal())) == dim and cov.all():
            return cov / 100


def singular_covariance(dim: int, rng: np.random.Generator, dependent: tuple[int, ...]) -> Array:
    """Two decimals, so that rounding blurs the zero pivots of the `dependent` variables."""
    return _product(_whole_factor(dim, rng, dependent, pivots=(12, 25), below=(3, 12))) / 100


def blurred_covariances(
    dim: int, count: int, rng: np.random.Generator
) -> list[tuple[Array, Array]]:
    """Like those above, with the last variable dependent, and each with its factor."""
    factors = (
        _whole_factor(dim, rng, (dim - 1,), pivots=(12, 25), below=(3, 12)) for _ in range(count)
    )
    return [(_product(factor) / 100, factor / 10) for factor in factors]


def whole_covariance(dim: int, rng: np.random.Generator, dependent: tuple[int, ...]) -> Array:
    """A singular matrix on which the recurrences make no rounding error at all."""
    return _product(_whole_factor(dim, rng, dependent, pivots=(2, 5), below=(1, 4))).astype(float)


def integer_covariance(dim: int, rng: np.random.Generator) -> Array:
    """An array of integers whose factor is not one."""
    cov = _product(_whole_factor(dim, rng, (), pivots=(2, 5), below=(1, 4)))
    return np.asarray(cov + np.eye(dim, dtype=int))


def equicorrelation(dim: int, rho: float) -> Array:
    return mvnkit.corr_to_cov(np.where(np.eye(dim), 1, rho), np.ones(dim))


def _whole_factor(
    dim: int,
    rng: np.random.Generator,
    dependent: tuple[int, ...],
    *,
    pivots: tuple[int, int],
    below: tuple[int, int],
) -> Array:
    signs = 2 * rng.integers(2, size=(dim, dim)) - 1
    signs[-1, 0] = -1
    factor = np.tril(signs * rng.integers(*below, (dim, dim)), -1)
    factor += np.diag(rng.integers(*pivots, dim))
    factor[:, list(dependent)] = 0
    return np.asarray(factor)


def _product(factor: Array) -> Array:
    return np.asarray(factor @ factor.T)
