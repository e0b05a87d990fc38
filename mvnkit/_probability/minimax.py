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
from scipy.linalg import lapack

from .._arguments import Array
from . import interval
from .region import Region

_MOST_STEPS, _MOST_HALVINGS = 200, 30
#: A search has succeeded if its bound is within this of the least one.
_GAP = 1e-2
#: A step that promises less height than this is judged by the gap that it leaves.
_NEAR_THE_TOP = 1e-2
#: For the search alone, a limit that cannot lead its stage is blurred by this much noise.
_BLUR = 1e-4
#: Limits with slopes longer than this can make L too ill-conditioned for the search.
_STEEP = 100


class Tilt(NamedTuple):
    """The stages' usual centres, their shifts, and a bound on the log-weights that these give."""

    centres: Array
    shifts: Array
    log_bound: float


def minimax(region: Region, slopes: Array, low: Array, high: Array) -> Tilt:
    """Return the tilt with the least bound that is found. The arrays hold each stage's first row.

    A search can fail, so its result is used only if it beats having no tilt. If it has not reached
    the least bound, a second search is made with the steep limits blurred.
    """
    best = _no_tilt(region, slopes, low, high)
    is_steep = np.linalg.norm(slopes, axis=1) > _STEEP
    for is_blurred in (np.zeros_like(is_steep), is_steep):
        tilt, gap = _search(region, *_with_blurred_limits(region, is_blurred, slopes, low, high))
        if tilt.log_bound < best.log_bound:
            best = tilt
        if gap <= _GAP or not is_steep.any():
            break
    return best


def _no_tilt(region: Region, slopes: Array, low: Array, high: Array) -> Tilt:
    """A weight is then a product of masses, and the first of them is the same for every draw."""
    [log_bound] = interval.log_mass(low[:1], high[:1])
    return Tilt(slopes @ region.typical, np.zeros(len(slopes)), float(log_bound))


def _search(region: Region, slopes: Array, low: Array, high: Array) -> tuple[Tilt, float]:
    """Return the tilt at which the search ends, and how far its bound may be above the least."""
    size = len(region.stages)
    problem = _Problem(slopes, low, high)
    best = problem.solve(slopes[:, :size] @ region.typical)
    shifts = best.means @ slopes
    terms = best.masses + best.means * (shifts - best.centres)
    # A blurred limit is sharp in truth: inside it, m times the distance from its end is positive.
    pulls, ends = best.means[size:], np.where(best.means > 0, low, high)[size:]
    terms[size:] = np.where(pulls == 0, 0, -pulls * ends)
    log_bound = float(shifts @ shifts / 2 + terms.sum())
    return Tilt(best.centres[:size], shifts[:size], log_bound), problem.gap(best)


def _with_blurred_limits(
    region: Region, is_blurred: Array, slopes: Array, low: Array, high: Array
) -> tuple[Array, Array, Array]:
    """Give a stage of its own to each extra limit, and to each first limit that `is_blurred`."""
    rows, ends = [], []
    for k, stage in enumerate(region.stages[1:], start=1):
        for row in range(0 if is_blurred[k] else 1, len(stage.low)):
            length = _BLUR * math.hypot(1, *stage.slopes[row])
            rows.append(np.r_[stage.slopes[row], 1, np.zeros(len(slopes) - k - 1)] / length)
            ends.append((stage.low[row] / length, stage.high[row] / length))
    if not rows:
        return slopes, low, high
    lows, highs = np.transpose(ends)
    slopes = np.where(is_blurred[:, None], 0, slopes)
    low, high = np.where(is_blurred, -np.inf, low), np.where(is_blurred, np.inf, high)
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
        self._inverse = lapack.dtrtri(self._lower, lower=True, unitdiag=True)[0]

    def solve(self, centres: Array) -> _Point:
        """Climb by Newton's method, until the gap is closed or no step gains anything."""
        point, pull = self._at(centres), self._inverse.T @ self._inverse
        for _ in range(_MOST_STEPS):
            if not self.gap(point) > _GAP or (better := self._improved(point, pull)) is None:
                break
            point = better
        return point

    def _improved(self, point: _Point, pull: Array) -> _Point | None:
        t = point.centres + point.means
        gradient = point.means - pull @ t
        curvature = pull + np.diag(np.maximum(1 / point.variances - 1, 1e-14))
        try:
            step = np.linalg.solve(curvature, gradient)
        except np.linalg.LinAlgError:
            return None
        # Near the top, rounding hides a gain in height, but the gap still shows it.
        if 0 < step @ gradient < _NEAR_THE_TOP:
            tried = self._at(point.centres + step / point.variances)
            if self.gap(tried) < self.gap(point):
                return tried
        # The height falls to −∞ at the limits, which keeps t inside.
        room = np.where(step > 0, self._high - t, t - self._low)
        step *= min(1, 0.9 * (room / np.abs(step)).min())
        for _ in range(_MOST_HALVINGS):
            if (tried := self._near(point, t, step)).height > point.height:
                return tried
            step /= 2
        return None

    def gap(self, point: _Point) -> float:
        """Return the bound less the height. The least bound lies between the two."""
        x = self._inverse @ (point.centres + point.means)
        return float(np.sum((point.means @ self._lower - x) ** 2) / 2)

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
