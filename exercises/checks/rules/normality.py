"""Whether rows are independent draws from a given normal law.

If they are, each statistic below has a known law at any n: normal, χ² or binomial. Its p-value is
exact for the first, and Chernoff's bound for the others, so it falls below a level with at most
that probability. The m of them are held against FALSE_ALARM / m. By the union bound, right draws
fail with probability at most FALSE_ALARM, however the statistics depend on one another.

SciPy has the exact tails, but importing it would take longer than all the checks.
"""

from enum import Enum, auto
from functools import reduce
from math import erfc
from statistics import NormalDist

import numpy as np

from .common import Array

FALSE_ALARM = 3e-7

_BIN_CHANCES = np.diff([0, *map(NormalDist().cdf, np.linspace(-4, 4, 17)), 1])
_QUARTILE = NormalDist().inv_cdf(0.75)


class Departure(Enum):
    MEAN = auto()
    COVARIANCE = auto()
    SHAPE = auto()
    DEPENDENCE = auto()


def first_departure(draws: Array, mean: Array, cov: Array, whitener: Array) -> Departure | None:
    """`cov` is definite, of two to four variables, and ``whitener @ cov @ whitener.T`` is I."""
    p_values = all_p_values(draws, mean, cov, whitener)
    threshold = FALSE_ALARM / sum(len(group) for group in p_values.values())
    # Written so that a NaN fails.
    return next((kind for kind, group in p_values.items() if not (group > threshold).all()), None)


def is_far_off(white: Array) -> bool:
    """A quick look at rows that should be standard normal, for when many edits are tried."""
    n, dim = white.shape
    misfits = np.r_[white.mean(axis=0), (white.T @ white / n - np.eye(dim)).ravel() / 1.5]
    return not np.abs(misfits).max() * np.sqrt(n) < 4.5


def all_p_values(draws: Array, mean: Array, cov: Array, whitener: Array) -> dict[Departure, Array]:
    n, dim = draws.shape
    deviations = np.ascontiguousarray(draws.T) - mean[:, None]
    white = whitener @ deviations

    # Each row is a combination of the coordinates that has variance 1 under the right law.
    single = np.diag(cov.diagonal() ** -0.5)
    i, j = np.triu_indices(dim, 1)
    rho = (single @ cov @ single)[i, j, None]
    sums = (single[i] + single[j]) / np.sqrt(2 + 2 * rho)
    differences = (single[i] - single[j]) / np.sqrt(2 - 2 * rho)
    combinations = np.vstack([single, sums, differences, whitener[1:]])
    scatter = deviations @ deviations.T

    def products(left: Array, right: Array) -> Array:
        return np.asarray(((left @ scatter) * right).sum(axis=1))

    # What one coordinate leaves of another is independent of it. So, given the first, the sum of
    # their products is normal.
    residuals = (single[j] - rho * single[i]) / np.sqrt(1 - rho**2)
    slopes = products(single[i], residuals) / np.sqrt(products(single[i], single[i]))
    variances = _unit_variance(products(combinations, combinations), n)
    histograms = [_histogram(row @ deviations) for row in [*single, *sums, *differences]]
    return {
        Departure.MEAN: _standard_normal(combinations @ deviations.sum(axis=1) / np.sqrt(n)),
        Departure.COVARIANCE: np.r_[variances, _standard_normal(slopes)],
        Departure.SHAPE: np.concatenate([*histograms, _grid(white, _QUARTILE), _grid(white, 1.3)]),
        Departure.DEPENDENCE: np.concatenate(_between_rows(white)),
    }


def _histogram(values: Array) -> Array:
    """Bins of half a standard deviation, and the two tails beyond 4. It overwrites `values`."""
    values *= 2
    values += 9
    # Unlike clip, these two turn a NaN into a number.
    bins = np.fmin(np.fmax(values, 0, out=values), 17, out=values).astype(np.intp)
    return _counts(bins, _BIN_CHANCES)


def _grid(white: Array, cut: float) -> Array:
    """Boxes between 0 and ±cut. For independent normals, the chances of their sides multiply."""
    quarters = sum((white > edge).astype(np.uint8) for edge in (-cut, 0, cut))
    boxes = reduce(lambda box, quarter: 4 * box + quarter, np.asarray(quarters))
    sides = np.diff([0, NormalDist().cdf(-cut), 0.5, NormalDist().cdf(cut), 1])
    return _counts(boxes, reduce(np.kron, [sides] * len(white)))


def _between_rows(white: Array) -> list[Array]:
    """Draws are paired off, each at most once, at a few lags and at half their number."""
    n, p_values = white.shape[1], []
    for start, lag in [(0, 1), (1, 1), (0, 2), (0, 3), (0, n // 2)]:
        if lag == n // 2:
            earlier, later = white[:, :lag], white[:, lag : 2 * lag]
        else:
            step = lag + 1 if lag % 2 == 0 else 2
            earlier = np.ascontiguousarray(white[:, start : n - lag : step])
            later = np.ascontiguousarray(white[:, start + lag :: step])
        # Given the earlier draws, each sum of products is normal with a known variance.
        lengths = np.sqrt(np.einsum("ij,ij->i", earlier, earlier))
        p_values.append(_standard_normal(later @ earlier.T / lengths))
        large = np.uint8(2) * (np.abs(earlier[0]) > _QUARTILE) + (np.abs(later[0]) > _QUARTILE)
        p_values.append(_counts(large, np.full(4, 0.25)))
    return p_values


def _counts(bins: Array, chances: Array) -> Array:
    shares = np.bincount(bins, minlength=len(chances)) / len(bins)
    seen, due = np.array([shares, 1 - shares]), np.array([chances, 1 - chances])
    divergence = (seen * np.log(np.maximum(seen, 1e-300) / due)).sum(axis=0)
    return np.asarray(2 * np.exp(-len(bins) * divergence))


def _unit_variance(squares: Array, n: int) -> Array:
    variance = squares / n
    return np.asarray(2 * np.exp(-n * (variance - 1 - np.log(variance)) / 2))


def _standard_normal(values: Array) -> Array:
    return np.array([erfc(abs(value) / 2**0.5) for value in values.flat])
