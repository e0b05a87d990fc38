"""A standard normal on an interval. Logarithms let far tails keep their digits."""

import math

import numpy as np
from scipy import special

from .._arguments import Array


def log_density(z: Array) -> Array:
    return np.asarray(-(z * z + math.log(2 * math.pi)) / 2)


def log_mass(low: Array, high: Array) -> Array:
    """log P(low < Z ≤ high), which is -inf for an empty interval."""
    _, low, high = _to_the_left(low, high)
    return _log_mass_on_the_left(low, high, special.log_ndtr(low))


def mean_within(low: Array, high: Array) -> Array:
    mass = log_mass(low, high)
    return np.asarray(np.exp(log_density(low) - mass) - np.exp(log_density(high) - mass))


def quantile_within(low: Array, high: Array, share: Array) -> tuple[Array, Array]:
    """The point that has `share` of the interval's mass below it, and the log of that mass."""
    mirrored, low, high = _to_the_left(low, high)
    share = np.where(mirrored, 1 - share, share)
    if high.min() > -30 and (high - low).min() > 1e-3:  # safe without logarithms, and quicker
        below = special.ndtr(low)
        inside = special.ndtr(high) - below
        point, mass = special.ndtri(below + share * inside), np.log(inside)
    else:
        below = special.log_ndtr(low)
        mass = _log_mass_on_the_left(low, high, below)
        point = special.ndtri_exp(np.logaddexp(below, np.log(share) + mass))
    point = np.where(np.isfinite(point), point, 0)  # an empty interval has no weight anyway
    return np.where(mirrored, -point, point), mass


def _to_the_left(low: Array, high: Array) -> tuple[Array, Array, Array]:
    """Mirror intervals that lie to the right, where Φ is too near 1 to be subtracted."""
    mirrored = low > -high
    return mirrored, np.where(mirrored, -high, low), np.where(mirrored, -low, high)


def _log_mass_on_the_left(low: Array, high: Array, below: Array) -> Array:
    up_to = special.log_ndtr(high)
    mass = up_to + np.log(-np.expm1(below - up_to))
    width, middle = high - low, (high + low) / 2
    if (narrow := width * (1 - middle) < 1e-3).any():
        series = np.log(width) + log_density(middle) + (middle**2 - 1) * width**2 / 24
        mass = np.where(narrow, series, mass)
    return np.where((low < high) & (up_to > -np.inf), mass, -np.inf)
