"""The shifts that make a tilted proposal's largest weight least, and a bound on that weight.

Write S for the stages' slopes, and take any centres c. Let Pₖ and mₖ be the mass and the mean of a
standard normal within stage k's limits less cₖ. With the shifts μ = Sᵀm, no log-weight exceeds

    ½ μᵀμ + Σ log Pₖ + mᵀ(μ − c),

since log Pₖ lies below its tangent. So the bound holds wherever the search ends. It is least where
the point t = c + m of the box maximises the concave Σ(log Pₖ + ½mₖ²) − ½‖L⁻¹t‖², with L = I + S.
"""

import math
from typing import NamedTuple

import numpy as np

from .._arguments import Array
from . import interval
from .region import Region

_MOST_STEPS, _MOST_HALVINGS = 200, 30
#: The search ends when the bound is within this of its least value.
_GAP = 1e-2
#: For the search alone, each extra limit of a singular law is blurred by this much noise.
_BLUR = 1e-4


def minimax(region: Region, slopes: Array, low: Array, high: Array) -> tuple[Array, Array, float]:
    """Return the centres, the shifts and the bound. The arrays hold each stage's first row."""
    size = len(slopes)
    slopes, low, high = _with_extra_limits(region, slopes, low, high)
    problem = _Problem(slopes, low, high)
    best = problem.solve(slopes[:, :size] @ region.typical)
    shifts = best.means @ slopes
    terms = best.masses + best.means * (shifts - best.centres)
    # An extra limit is sharp in truth: inside it, m times the distance from its end is positive.
    pulls, ends = best.means[size:], np.where(best.means > 0, low, high)[size:]
    terms[size:] = np.where(pulls == 0, 0, -pulls * ends)
    return best.centres[:size], shifts[:size], float(shifts @ shifts / 2 + terms.sum())


def _with_extra_limits(
    region: Region, slopes: Array, low: Array, high: Array
) -> tuple[Array, Array, Array]:
    rows, ends = [], []
    for k, stage in enumerate(region.stages[1:], start=1):
        for slope, *limits in zip(stage.slopes[1:], stage.low[1:], stage.high[1:], strict=True):
            length = _BLUR * math.hypot(1, *slope)
            rows.append(np.r_[slope, 1, np.zeros(len(slopes) - k - 1)] / length)
            ends.append(np.divide(limits, length))
    if not rows:
        return slopes, low, high
    lows, highs = np.transpose(ends)
    square = np.pad(np.vstack([slopes, rows]), [(0, 0), (0, len(rows))])
    return square, np.r_[low, lows], np.r_[high, highs]


class _Point(NamedTuple):
    centres: Array
    masses: Array
    means: Array
    variances: Array
    height: float


class _Problem:
    def __init__(self, slopes: Array, low: Array, high: Array) -> None:
        self._low, self._high = low, high
        self._lower = slopes + np.eye(len(slopes))
        self._inverse = np.linalg.inv(self._lower)

    def solve(self, centres: Array) -> _Point:
        """Climb by Newton's method. The height falls to −∞ at the limits, which keeps t inside."""
        point, pull = self._at(centres), self._inverse.T @ self._inverse
        for _ in range(_MOST_STEPS):
            t = point.centres + point.means
            if not np.sum((point.means @ self._lower - self._inverse @ t) ** 2) / 2 > _GAP:
                break
            curvature = pull + np.diag(np.maximum(1 / point.variances - 1, 1e-14))
            step = np.linalg.solve(curvature, point.means - pull @ t)
            room = np.where(step > 0, self._high - t, t - self._low)
            step *= min(1, 0.9 * (room / np.abs(step)).min())
            for _ in range(_MOST_HALVINGS):
                if (tried := self._near(point, t, step)).height > point.height:
                    break
                step /= 2
            else:
                break
            point = tried
        return point

    def _near(self, point: _Point, t: Array, step: Array) -> _Point:
        """Return the point whose c + m is about t + step."""

        def rough_centres(t: Array) -> Array:
            return np.asarray(t + 1 / (self._high - t) - 1 / (t - self._low))

        target, allowed = t + step, 1e-3 * np.sum((self._inverse @ step) ** 2)
        centres = point.centres + rough_centres(target) - rough_centres(t)
        for _ in range(8):
            point = self._at(centres)
            miss = target - centres - point.means
            if np.sum((self._inverse @ miss) ** 2) <= allowed:
                break
            centres = centres + miss / point.variances
        return point

    def _at(self, centres: Array) -> _Point:
        masses, means, variances = interval.moments_within(
            self._low - centres, self._high - centres
        )
        x = self._inverse @ (centres + means)
        height = masses.sum() + (means @ means - x @ x) / 2
        return _Point(centres, masses, means, variances, float(height))
