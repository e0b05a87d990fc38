"""A box for X = AZ, rewritten as limits on each Zₖ given the earlier ones (Genz, 1992)."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from .._arguments import Array
from . import interval

#: What is left of a unit row that lies in the span of others.
_ROUNDING = 1e-10


@dataclass(frozen=True)
class Stage:
    """``low < slopes @ z[:k] + z[k] <= high``, row by row. Only a singular law has several rows."""

    slopes: Array
    low: Array
    high: Array

    def limits(self, earlier: Array) -> tuple[Array, Array]:
        """The interval left for z[k], at each column of the k×n array `earlier`."""
        shift = self.slopes @ earlier
        return (self.low[:, None] - shift).max(axis=0), (self.high[:, None] - shift).min(axis=0)


class Region(NamedTuple):
    """The stages' normals are ``directions @ Z``, and `typical` is a value of them in the box."""

    stages: list[Stage]
    directions: Array
    typical: Array


def separate(rows: Array, low: Array, high: Array, binding: Array | None = None) -> Region:
    """Rotate the unit `rows` into a triangle, the tightest limits first, after any `binding`."""
    remainder, known = rows.copy(), np.zeros((len(rows), min(rows.shape)))
    spread, expected = np.ones(len(rows)), np.zeros(len(rows))
    is_left = np.ones(len(rows), dtype=bool)
    stages: list[Stage] = []
    directions, typical = [], []
    while np.count_nonzero(is_left):
        lows, highs = (low - expected) / spread, (high - expected) / spread
        masses = np.where(is_left, interval.log_mass(lows, highs), np.inf)
        if binding is not None and (binding & is_left).any():
            masses[~binding] = np.inf
        first, k = int(masses.argmin()), len(stages)
        # The sign puts the interval on the left, so that a lone limit is always an upper one.
        sign = -1 if lows[first] > -highs[first] else 1
        directions.append(remainder[first] * (sign / spread[first]))
        known[:, k] = column = remainder @ directions[k]
        remainder -= column[:, None] * directions[k]
        typical.append(_typical(*sorted([sign * lows[first], sign * highs[first]]), masses[first]))
        expected += column * typical[k]

        spread = np.sqrt(np.einsum("ij,ij->i", remainder, remainder))
        is_left[first] = False
        done = [first, *np.flatnonzero(is_left & (spread <= _ROUNDING))]
        is_left[done] = False
        pivots = column[done]
        ends = low[done] / pivots, high[done] / pivots
        stages.append(
            Stage(known[done, :k] / pivots[:, None], np.minimum(*ends), np.maximum(*ends))
        )
    return Region(stages, np.array(directions), np.array(typical))


def _typical(low: float, high: float, log_mass: float) -> float:
    """Return about the mean of a standard normal within an interval that lies on the left."""
    if high < -20 or high - low < 1e-3:
        return max(high - 1 / (1 + abs(high)), (low + high) / 2)
    heights = [math.exp(-end * end / 2 - log_mass) for end in (max(low, -1e3), min(high, 1e3))]
    return (heights[0] - heights[1]) / math.sqrt(2 * math.pi)


def separate_for_tilting(rows: Array, low: Array, high: Array) -> tuple[Region, float]:
    """Return the region, and its distance from the origin if that had to be found, or else 0."""
    region = separate(rows, low, high)
    if len(region.stages) in (1, len(rows)):
        return region, 0.0
    # Only a stage's first row guides the tilting, so it must be one that matters.
    distance, binding = nearest_point(rows, low, high)
    return separate(rows, low, high, binding), distance


def nearest_point(rows: Array, low: Array, high: Array) -> tuple[float, Array]:
    """The region's distance from the origin, and the rows whose limits bind there.

    The distance is infinite if the region is empty. This is Lawson and Hanson's reduction of a
    least-distance problem to non-negative least squares.
    """
    from scipy import optimize  # it would be a third of the time that mvnkit takes to import

    normals, offsets = np.vstack([rows, -rows]), np.r_[low, -high]
    finite = np.isfinite(offsets)
    system = np.vstack([normals[finite].T, offsets[finite]])
    target = np.r_[np.zeros(rows.shape[1]), 1]
    multipliers = np.zeros(len(offsets))
    multipliers[finite], residual = optimize.nnls(system, target, maxiter=100 * len(offsets))
    distance = np.sqrt(max(residual**-2 - 1, 0)) if residual > 1e-8 else np.inf
    return float(distance), multipliers.reshape(2, -1).sum(axis=0) > 0
