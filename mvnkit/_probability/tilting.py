"""Proposals inside a box, by minimax tilting (Botev, 2017).

Each Zₖ is drawn within its limits from a shifted normal, and weighted to make up for it. The shifts
make the largest weight as small as it can be. That keeps the *relative* error of the mean weight
small however rare the box, and lets one accept a fair share of the proposals as exact draws.
"""

import numpy as np
from scipy import special

from .._arguments import Array
from . import interval
from .minimax import minimax
from .region import Region, nearest_point, separate

_PANEL = 16


class Proposal:
    def __init__(self, region: Region) -> None:
        self.stages, self.directions, size = region.stages, region.directions, len(region.stages)
        self.slopes = np.zeros((size, size))
        for k, stage in enumerate(self.stages):
            self.slopes[k, :k] = stage.slopes[0]
        self._low = np.array([stage.low[0] for stage in self.stages])
        self._high = np.array([stage.high[0] for stage in self.stages])
        # The first stage's limits depend on nothing, so all its rows can be used.
        self._low[0], self._high[0] = self.stages[0].low.max(), self.stages[0].high.min()
        centres, self.shifts, self.log_bound = minimax(region, self.slopes, self._low, self._high)
        # Where the usual interval is neither far out nor thin, logarithms are not needed.
        is_near = (self._high - centres > -15) & (self._low - centres < 1)
        is_alone = [len(stage.low) == 1 for stage in self.stages]
        self._is_plain = (is_near & (self._high - self._low > 1e-3) & is_alone).tolist()

        #: The largest squared slope of a limit. A singular law has limits with no slope to them.
        self.sharpness = float((self.slopes**2).sum(axis=1).max()) if all(is_alone) else np.inf

    def draw(self, shares: Array) -> Array:
        """Turn uniform `shares`, a row for each stage, into normals, and return their log-weights.

        The last row may be left out. The last stage is then not shifted, and only gives its mass.
        """
        z, used = shares, self.shifts[: len(shares)]
        shifts = [*used.tolist(), 0.0]
        log_weights = np.full(shares.shape[1], used @ used / 2)
        for k, stage in enumerate(self.stages):
            # One product serves a panel of stages, and reads the earlier normals once.
            start = k - k % _PANEL
            if k == start and k:
                earlier = self.slopes[k : k + _PANEL, :k] @ z[:k]
            share = z[k] if k < len(z) else None
            if self._is_plain[k]:
                taken = self.slopes[k, start:k] @ z[start:k] if k else np.zeros(1)
                if start:
                    taken += earlier[k - start]
                ends = self._low[k] - shifts[k], self._high[k] - shifts[k]
                log_weights += _plain_step(*ends, taken, share)
            else:
                low, high = (end - shifts[k] for end in stage.limits(z[:k]))
                log_weights += _careful_step(low, high, share)
            if share is not None:
                share += shifts[k]
        return np.asarray(log_weights - used @ z)


def best_proposal(rows: Array, low: Array, high: Array, region: Region) -> Proposal | None:
    """Return the proposal for a box that has been separated, or None if the box is empty."""
    if len(region.stages) == len(rows):
        return Proposal(region)
    # With more limits than stages, either the thinnest or the binding ones should lead.
    distance, binding = nearest_point(rows, low, high)
    if distance == np.inf or not region.stages[0].low.max() < region.stages[0].high.min():
        return None
    proposals = Proposal(region), Proposal(separate(rows, low, high, binding))
    return min(proposals, key=lambda proposal: proposal.log_bound)


def _plain_step(low: float, high: float, taken: Array, share: Array | None) -> Array:
    """Turn `share` into a point of the interval less `taken`, and return the log of its mass."""
    mass = special.ndtr(high - taken)
    if low > -np.inf:
        mass -= (below := special.ndtr(low - taken))
    if share is not None:
        share *= mass
        if low > -np.inf:
            np.minimum(share + below, 1 - 2.0**-53, out=share)
        special.ndtri(np.maximum(share, 1e-300, out=share), out=share)
    return np.asarray(np.log(mass, out=mass))


def _careful_step(low: Array, high: Array, share: Array | None) -> Array:
    if share is None:
        return interval.log_mass(low, high)
    share[:], mass = interval.quantile_within(low, high, share)
    return mass
