"""Laws in which one normal Z, once it is given, leaves a probability that has a formula."""

import math

import numpy as np

from .._arguments import EPS, Array
from . import interval
from .bivariate import rectangles
from .estimate import Estimate
from .quadrature import FAILED, integrate_line

#: How far the correlations may lie from the model's, as rounding puts them.
_MISFIT = 16 * EPS


def common_factor(corr: Array) -> Array | None:
    """Return the loadings a if Xᵢ = aᵢZ + √(1 − aᵢ²)Zᵢ, that is, if ρᵢⱼ = aᵢaⱼ."""
    between = corr - np.diag(corr.diagonal())
    p, q = divmod(int(np.abs(between).argmax()), len(corr))
    r = int(np.abs(between[p] * between[q]).argmax())
    if not between[q, r] or not 0 < (square := between[p, q] * between[p, r] / between[q, r]) < 1:
        return None
    loadings = between[p] / math.sqrt(square)
    loadings[p] = math.sqrt(square)
    misfit = between - np.outer(loadings, loadings)
    np.fill_diagonal(misfit, 0)
    return loadings if np.abs(misfit).max() <= _MISFIT and (loadings**2).max() < 1 - 1e-7 else None


def by_common_factor(loadings: Array, low: Array, high: Array, rtol: float) -> Estimate:
    """Given Z the variables are independent, so their probabilities multiply."""
    spreads = np.sqrt((1 - loadings) * (1 + loadings))
    slopes, lows, highs = ((each / spreads)[:, None] for each in (loadings, low, high))

    def log_given(z: Array) -> Array:
        shifts = slopes * z
        return np.asarray(interval.log_mass(lows - shifts, highs - shifts).sum(axis=0))

    estimate, least = integrate_line(log_given, -math.inf, math.inf, rtol), spreads.min()
    return estimate.widened(_MISFIT * (len(low) / least + abs(estimate.log_value) / least**2))


def by_bivariate_slices(rows: Array, low: Array, high: Array, rtol: float) -> Estimate:
    """Given one of three variables, the other two lie in a rectangle. The `rows` have length 1."""
    first = int(interval.log_mass(low, high).argmin())
    others = [k for k in range(3) if k != first]
    slopes = rows[others] @ rows[first]
    left = rows[others] - slopes[:, None] * rows[first]
    spreads = np.sqrt((left**2).sum(axis=1))
    if spreads.min() < 1e-6:
        return FAILED
    left /= spreads[:, None]
    rho = float(left[0] @ left[1])
    if (sine := math.hypot(*(left[1] - rho * left[0]))) < 1e-6:
        return FAILED
    slopes, lows, highs = (
        (each / spreads)[:, None] for each in (slopes, low[others], high[others])
    )
    worst = [-math.inf]

    def log_given(z: Array) -> Array:
        ends = lows - slopes * z, highs - slopes * z
        logs, errors = rectangles(*ends, rho, sine)
        log_errors = logs + np.log(errors)
        if (is_lost := ~(errors < 0.1)).any():
            log_errors[is_lost] = _log_ceilings(ends[0][:, is_lost], ends[1][:, is_lost], rho, sine)
            logs[is_lost] = -np.inf
        worst.append((interval.log_density(z) + log_errors).max())
        return logs

    value, error = integrate_line(log_given, low[first], high[first], rtol)
    length = min(high[first] - low[first], 24)
    estimate = Estimate(value, float(np.logaddexp(error, max(worst) + math.log(length))))
    return estimate.widened(_MISFIT * (1 - value) / (spreads.min() * sine))


def _log_ceilings(low: Array, high: Array, rho: float, sine: float) -> Array:
    """A rectangle is no more probable than a side of it, or than the sum and difference allow."""
    sides = interval.log_mass(low, high).min(axis=0)
    wide = math.sqrt(2 + 2 * abs(rho))
    total, gap = (wide, 2 * sine / wide) if rho > 0 else (2 * sine / wide, wide)
    sums = interval.log_mass((low[0] + low[1]) / total, (high[0] + high[1]) / total)
    gaps = interval.log_mass((low[0] - high[1]) / gap, (high[0] - low[1]) / gap)
    return np.asarray(np.minimum(sides, np.minimum(sums, gaps)))
