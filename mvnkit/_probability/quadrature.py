"""The integral of φ(z) P(box | z) over a line. Such a function is log-concave (Prékopa, 1973).

So it has one peak, and hides nothing between two nodes. A rule that includes its end points sees
every cliff, and halving the panels in which it disagrees with its own half resolves them.
"""

import math
from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from .._arguments import EPS, Array
from . import interval
from .estimate import Estimate

LogFunction: TypeAlias = Callable[[Array], Array]

#: What lies this far below the peak, in logarithms, adds nothing to a double.
_DEPTH = 40.0
_MOST_ROUNDS, _MOST_PANELS = 40, 200
_SEARCH = np.linspace(0, 1, 65)
FAILED = Estimate(-math.inf, 0.0)


def _clenshaw_curtis(intervals: int) -> tuple[Array, Array]:
    """Return the nodes on [0, 1], and the weights that integrate each Chebyshev polynomial."""
    angles = np.linspace(0, np.pi, intervals + 1)
    degrees = np.arange(intervals + 1)
    integrals = [0 if degree % 2 else 1 / (1 - degree**2) for degree in degrees]
    return (1 - np.cos(angles)) / 2, np.linalg.solve(np.cos(np.outer(degrees, angles)), integrals)


_NODES, _WEIGHTS = _clenshaw_curtis(32)
_HALF_WEIGHTS = _clenshaw_curtis(16)[1]


def integrate_line(log_given: LogFunction, start: float, end: float, rtol: float) -> Estimate:
    """Return ∫ φ(z) exp(log_given(z)) dz from `start` to `end`, where `log_given` is at most 0."""

    def log_height(z: Array) -> Array:
        return np.asarray(interval.log_density(z) + log_given(z))

    if (found := _around_the_peak(log_height, start, end)) is None:
        return FAILED
    start, end, top = found
    starts, widths = np.linspace(start, end, 5)[:-1], np.full(4, (end - start) / 4)
    rtol = max(rtol, 16 * EPS * abs(top))
    total = error = 0.0
    for rounds_left in reversed(range(_MOST_ROUNDS)):
        z = starts[:, None] + widths[:, None] * _NODES
        heights = np.exp(log_height(z.ravel()) - top).reshape(z.shape)
        areas = widths * (heights @ _WEIGHTS)
        doubts = np.abs(areas - widths * (heights[:, ::2] @ _HALF_WEIGHTS))
        is_rough = doubts > rtol / 16 * (total + areas.sum())
        if not rounds_left or len(starts) > _MOST_PANELS:
            is_rough[:] = False
        total, error = total + areas[~is_rough].sum(), error + doubts[~is_rough].sum()
        if not is_rough.any():
            break
        starts, widths = starts[is_rough], widths[is_rough] / 2
        starts, widths = np.concatenate([starts, starts + widths]), np.concatenate([widths, widths])
    return Estimate.within(top + math.log(total), error / total) if 0 < total < np.inf else FAILED


def _around_the_peak(
    log_height: LogFunction, start: float, end: float
) -> tuple[float, float, float] | None:
    """Return the stretch that matters, and about the greatest log-height."""
    nearest = min(max(start, 0), end)
    z = _grid(max(start, nearest - 12), min(end, nearest + 12))
    logs = log_height(z)
    if not np.isfinite(top := logs.max()):
        return None
    # The height is below φ(z), so nothing matters where even that is too low.
    reach = math.sqrt(2 * (_DEPTH - top))
    if max(start, -reach) < z[0] or min(end, reach) > z[-1]:
        logs = log_height(z := _grid(max(start, -reach), min(end, reach)))
    for _ in range(_MOST_ROUNDS):
        if not np.isfinite(top := logs.max()):
            return None
        high = np.flatnonzero(logs >= top - _DEPTH)
        start, end = z[max(high[0] - 1, 0)], z[min(high[-1] + 1, len(z) - 1)]
        if len(high) >= 8:
            break
        logs = log_height(z := _grid(start, end))
    return float(start), float(end), float(top)


def _grid(start: float, end: float) -> Array:
    return start + (end - start) * _SEARCH
