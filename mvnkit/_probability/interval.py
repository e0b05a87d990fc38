"""A standard normal on an interval. Logarithms let far tails keep their digits."""

import math

import numpy as np
from scipy import special

from .._arguments import Array


def log_density(z: Array) -> Array:
    return np.asarray(-(z * z + math.log(2 * math.pi)) / 2)


def log_mass(low: Array, high: Array) -> Array:
    """log P(low < Z ≤ high), which is -inf for an empty interval."""
    if not np.count_nonzero(np.isfinite(low) & np.isfinite(high)):
        return np.asarray(special.log_ndtr(np.minimum(high, -low)))
    _, low, high = _to_the_left(low, high)
    return _log_mass_on_the_left(low, high, special.log_ndtr(low))


def moments_within(low: Array, high: Array) -> tuple[Array, Array, Array]:
    """Return the log of the mass, and the mean and variance of Z inside the interval."""
    mass = log_mass(low, high)
    mirrored, low, high = _to_the_left(low, high)
    # The densities at the ends over the mass. In a far tail erfcx gives it with no cancellation.
    at_high = math.sqrt(2 / math.pi) / special.erfcx(high * -math.sqrt(0.5))
    if not np.count_nonzero(low > -np.inf):
        mean, variance = -at_high, 1 - at_high * (np.minimum(high, 40) + at_high)
    else:
        low, high = np.maximum(low, np.minimum(high, 0) - 50), np.minimum(high, 50)
        width, middle = high - low, (high + low) / 2
        falloff = np.exp(width * middle)
        beyond = np.exp(special.log_ndtr(low) - special.log_ndtr(high))
        at_high /= 1 - beyond
        mean = at_high * np.expm1(width * middle)
        variance = 1 + at_high * (low * falloff - high) - mean**2
        narrow = width * (1 - middle) < 1e-2
        mean = np.where(narrow, middle * (1 - width**2 / 12), mean)
        variance = np.where(narrow, width**2 / 12, variance)
    # Far out the subtraction loses all, and the tail is nearly exponential.
    if np.count_nonzero(far := high < -100):
        variance = np.where(far, 1 / (high**2 + 12 / (high - low) ** 2), variance)
    return mass, np.where(mirrored, -mean, mean), np.maximum(variance, 0)


def quantile_within(low: Array, high: Array, share: Array) -> tuple[Array, Array]:
    """The point that has `share` of the interval's mass below it, and the log of that mass."""
    mirrored, low, high = _to_the_left(low, high)
    share = np.where(mirrored, 1 - share, share)
    below = special.log_ndtr(low)
    mass = _log_mass_on_the_left(low, high, below)
    point = np.clip(special.ndtri_exp(np.logaddexp(below, np.log(share) + mass)), low, high)
    point = np.where(np.isfinite(point), point, 0)  # an empty interval has no weight anyway
    return np.where(mirrored, -point, point), mass


def _to_the_left(low: Array, high: Array) -> tuple[Array, Array, Array]:
    """Mirror intervals that lie to the right, where Φ is too near 1 to be subtracted."""
    mirrored = low > -high
    return mirrored, np.where(mirrored, -high, low), np.where(mirrored, -low, high)


def _log_mass_on_the_left(low: Array, high: Array, below: Array) -> Array:
    up_to = special.log_ndtr(high)
    mass = up_to + _log_one_minus_exp(below - up_to)
    width, middle = high - low, (high + low) / 2
    if (narrow := width * (1 - middle) < 1e-3).any():
        series = np.log(width) + log_density(middle) + (middle**2 - 1) * width**2 / 24
        mass = np.where(narrow, series, mass)
    return np.where((low < high) & (up_to > -np.inf), mass, -np.inf)


def _log_one_minus_exp(x: Array) -> Array:
    return np.where(x < -1, np.log1p(-np.exp(x)), np.log(-np.expm1(x)))
