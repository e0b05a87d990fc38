"""The probability of a box under X = AZ, by the most exact method that the law allows."""

import math
from collections.abc import Iterator

import numpy as np
from scipy.sparse.csgraph import connected_components

from .._arguments import EPS, Array, Indices
from .._pivoting import row_norms
from . import interval, outside, slices
from .bivariate import rectangles
from .estimate import CERTAIN, IMPOSSIBLE, Estimate
from .plane import integrate_plane
from .region import separate
from .space import integrate_space
from .tilting import best_proposal

#: What the methods that need no random points are held to, however loose `rtol` is.
EXACT = 1e-11
#: If a box is left with less than this probability, it is the leaving that is estimated.
_NEARLY_CERTAIN = 1e-3


class Boxes:
    """The variables are split into groups that are independent, whose probabilities multiply."""

    def __init__(self, root: Array) -> None:
        self.sd = row_norms(root)
        self.rows = root / np.where(self.sd > 0, self.sd, 1)[:, None]
        self.groups = _independent_groups(self.rows, self.sd > 0)

    def constants_outside(self, low: Array, high: Array) -> Array:
        """Return which variables are constants that their limits leave out."""
        return np.asarray((self.sd == 0) & ((low >= 0) | (high < 0)))

    def probability(self, low: Array, high: Array, rtol: float, least: float) -> Estimate:
        """Return P(low < X ≤ high). One whose logarithm is below `least` counts as 0."""
        if ((low >= high) | self.constants_outside(low, high)).any():
            return IMPOSSIBLE
        low, high, total = low / self.sd, high / self.sd, CERTAIN
        share = rtol / max(1, sum(len(group) > 2 for group in self.groups))
        for group in self.groups:
            total = total.times(_connected(self.rows[group], low[group], high[group], share, least))
        return Estimate(min(total.log_value, 0.0), total.log_error)


def _independent_groups(rows: Array, varies: Array) -> list[Indices]:
    linked = np.abs(rows @ rows.T) > 4 * EPS
    if linked[0].all():
        return [np.arange(len(rows))]
    _, labels = connected_components(linked)
    return [np.flatnonzero(labels == one) for one in np.unique(labels[varies])]


def without_remote_limits(low: Array, high: Array) -> tuple[Array, Array]:
    """Return the limits with those such as 1e99, which stand for infinity, made infinite."""
    remote = 1e8 * (1 + max(low.max(), -high.min(), 0))
    return np.where(low < -remote, -np.inf, low), np.where(high > remote, np.inf, high)


def _connected(rows: Array, low: Array, high: Array, rtol: float, least: float) -> Estimate:
    low, high = without_remote_limits(low, high)
    masses = interval.log_mass(low, high)
    if masses.min() <= least:
        return IMPOSSIBLE
    if not (bounded := np.isfinite(low) | np.isfinite(high)).all():
        rows, low, high, masses = (each[bounded] for each in (rows, low, high, masses))
    if len(rows) <= 1:
        best = Estimate(float(masses.sum()))
    else:
        best = Estimate(-math.inf, math.inf)
        for estimate, wanted in _attempts(rows, low, high, rtol, least):
            best = min(best, estimate, key=lambda each: each.log_error)
            if best.meets(wanted):
                break
    return best.widened(float(rounding_of_limits(best.log_value, low, high)))


def _attempts(
    rows: Array, low: Array, high: Array, rtol: float, least: float
) -> Iterator[tuple[Estimate, float]]:
    """Yield the result of each method that applies, with the error at which to stop there."""
    exact = min(rtol, EXACT)
    if len(rows) == 2:
        rho = float(rows[0] @ rows[1])
        sine = math.hypot(*(rows[1] - rho * rows[0]))
        [log_value], [error] = rectangles(low[:, None], high[:, None], rho, sine)
        if error < exact:
            yield Estimate.within(float(log_value), float(error)), exact
    elif (loadings := slices.common_factor(rows @ rows.T)) is not None:
        yield slices.by_common_factor(loadings, low, high, exact), rtol
    if len(rows) == 3:
        yield slices.by_bivariate_slices(rows, low, high, min(rtol, 1e-8)), rtol

    region = separate(rows, low, high)
    if len(region.stages) == 1:
        [log_value] = interval.log_mass(*region.stages[0].limits(np.zeros((0, 1))))
        yield Estimate(float(log_value)), rtol
    elif len(region.stages) == 2:
        yield integrate_plane(*region.stages), rtol
    else:
        if outside.chance_of_leaving_at_most(low, high) < _NEARLY_CERTAIN:
            yield outside.by_leaving(rows, low, high, rtol), rtol
        proposal = best_proposal(rows, low, high, region)
        if proposal is None or proposal.log_bound <= least:
            yield IMPOSSIBLE, rtol
        else:
            value, error = integrate_space(proposal, rtol)
            yield Estimate(value, min(error, proposal.log_bound)), rtol


def rounding_of_limits(log_value: float | Array, low: Array, high: Array) -> Array:
    """Return its relative effect, which grows in a tail and for a thin box. Variables are rows."""
    thinness = np.fmax((np.abs(low) + np.abs(high)) / (high - low), 1).sum(axis=0)
    return np.asarray(16 * EPS * (thinness - 2 * log_value))
