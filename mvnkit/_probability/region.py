"""A box for X = AZ, rewritten as limits on each Zₖ given the earlier ones (Genz, 1992)."""

from dataclasses import dataclass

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


def separate(rows: Array, low: Array, high: Array, binding: Array) -> list[Stage]:
    """Rotate the unit `rows` into a triangle, the tightest limits first, after any `binding`."""
    remainder, known = rows.copy(), np.zeros((len(rows), 0))
    expected = np.zeros(len(rows))
    stages = []
    while len(remainder):
        spread = np.linalg.norm(remainder, axis=1)
        ends = (low - expected) / spread, (high - expected) / spread
        first = np.lexsort((interval.log_mass(*ends), ~binding))[0]
        direction = remainder[first] / spread[first]
        column = remainder @ direction
        remainder = remainder - np.outer(column, direction)
        typical = interval.mean_within(ends[0][[first]], ends[1][[first]])
        expected = expected + column * np.nan_to_num(typical, posinf=0, neginf=0)

        done = np.linalg.norm(remainder, axis=1) <= _ROUNDING
        limits = np.sort([low[done] / column[done], high[done] / column[done]], axis=0)
        pivot_first = np.argsort(np.flatnonzero(done) != first)
        slopes = known[done] / column[done, None]
        stages.append(Stage(slopes[pivot_first], *limits[:, pivot_first]))
        known = np.column_stack([known, column])
        remainder, known, expected, low, high, binding = (
            part[~done] for part in (remainder, known, expected, low, high, binding)
        )
    return stages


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
