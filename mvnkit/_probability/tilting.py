"""Proposals inside a box, by minimax tilting (Botev, 2017).

Each Zₖ is drawn within its limits from a shifted normal, and weighted to make up for it. The shifts
make the largest weight as small as it can be. That keeps the *relative* error of the mean weight
small however rare the box, and lets one accept a fair share of the proposals as exact draws.

Write S for the stages' slopes, and take any c. Let Pₖ and mₖ be the mass and the mean of a standard
normal within stage k's limits less cₖ. With the shifts μ = Sᵀm, no log-weight exceeds

    ½ μᵀμ + Σ log Pₖ + mᵀ(μ − c),

since log Pₖ lies below its tangent. So the bound holds for whatever c the search ends at.
"""

import numpy as np
from scipy import special

from .._arguments import Array
from . import interval
from .region import Region

_MOST_STEPS, _MOST_HALVINGS = 100, 30
#: The search ends when the log of the bound is within this of its least value.
_GAP = 1e-2
_PANEL = 16


class Proposal:
    def __init__(self, region: Region) -> None:
        self.stages, size = region.stages, len(region.stages)
        self.slopes = np.zeros((size, size))
        for k, stage in enumerate(self.stages):
            self.slopes[k, :k] = stage.slopes[0]
        self._low = np.array([stage.low[0] for stage in self.stages])
        self._high = np.array([stage.high[0] for stage in self.stages])
        # The first stage's limits depend on nothing, so all its rows can be used.
        self._low[0], self._high[0] = self.stages[0].low.max(), self.stages[0].high.min()
        centres, self.shifts, self.log_bound = self._minimax(self.slopes @ region.typical)
        # Where the usual interval is neither far out nor thin, logarithms are not needed.
        is_near = (self._high - centres > -15) & (self._low - centres < 1)
        is_alone = [len(stage.low) == 1 for stage in self.stages]
        self._is_plain = (is_near & (self._high - self._low > 1e-3) & is_alone).tolist()

    def draw(self, shares: Array) -> Array:
        """Turn uniform `shares`, a row for each stage, into normals, and return their log-weights.

        The weights do not depend on the last stage's normal, so its row may be left out.
        """
        z, shifts = shares, self.shifts.tolist()
        log_weights = np.full(shares.shape[1], self.shifts @ self.shifts / 2)
        for k, stage in enumerate(self.stages):
            # One product serves a panel of stages, and reads the earlier normals once.
            start = k - k % _PANEL
            if k == start and k:
                earlier = self.slopes[k : k + _PANEL, :k] @ z[:k]
            share = z[k] if k < len(z) else None
            if self._is_plain[k]:
                taken = self.slopes[k, start:k] @ z[start:k]
                taken += earlier[k - start] if start else 0
                ends = self._low[k] - shifts[k], self._high[k] - shifts[k]
                log_weights += _plain_step(*ends, taken, share)
            else:
                low, high = (end - shifts[k] for end in stage.limits(z[:k]))
                log_weights += _careful_step(low, high, share)
            if share is not None:
                share += shifts[k]
        return np.asarray(log_weights - self.shifts[: len(z)] @ z)

    def _minimax(self, centres: Array) -> tuple[Array, Array, float]:
        """Solve c = (LLᵀ − I)m by Newton's method, where L = I + S. There the bound is least."""
        identity = np.eye(len(centres))
        lower = identity + self.slopes
        coupling, inverse = lower @ lower.T - identity, np.linalg.inv(lower)
        bound, means, variances = self._bound_at(centres)
        for _ in range(_MOST_STEPS):
            miss = coupling @ means - centres
            if not ((inverse @ miss) ** 2).sum() / 2 > _GAP:
                break
            step = np.linalg.solve(identity + coupling * (1 - variances), miss)
            for _ in range(_MOST_HALVINGS):
                tried = self._bound_at(centres + step)
                if tried[0] <= bound + 1e-12 * (1 + centres @ centres):
                    break
                step /= 2
            else:
                break
            centres, (bound, means, variances) = centres + step, tried
        return centres, means @ self.slopes, bound

    def _bound_at(self, centres: Array) -> tuple[float, Array, Array]:
        masses, means, variances = interval.moments_within(
            self._low - centres, self._high - centres
        )
        shifts = means @ self.slopes
        bound = shifts @ shifts / 2 + masses.sum() + means @ (shifts - centres)
        return float(bound), means, variances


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
