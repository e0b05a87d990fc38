"""Rank three and up: quasi-Monte Carlo with minimax tilting (Botev, 2017).

Each Zₖ is drawn within its limits from a shifted normal, and weighted to make up for it. The shifts
are chosen to make the weights as even as they can be, which is what keeps the *relative* error
small however rare the event.
"""

import numpy as np
from scipy import optimize
from scipy.stats import qmc

from .._arguments import Array
from . import interval
from .region import Stage

_REPLICATES = 12
#: Student's t for 99.9% with that many replicates.
_STANDARD_ERRORS = 4.44
_BATCH = 2**11
#: The most coordinates to draw in one replicate, before giving up on the tolerance.
_BUDGET = 2**22


def integrate_space(stages: list[Stage], rtol: float) -> tuple[float, float]:
    """Return the probability and an estimate of its error. The scrambles are fixed."""
    tilt = _minimax_tilt(stages)
    nets = [qmc.Sobol(len(stages) - 1, seed=seed) for seed in range(_REPLICATES)]
    sums, drawn = np.zeros(_REPLICATES), 0
    while True:
        # Doubling keeps the points a whole net.
        for _ in range(max(drawn // _BATCH, 1)):
            sums += [_weights(stages, tilt, net.random(_BATCH).T + 2.0**-31).sum() for net in nets]
            drawn += _BATCH
        total = sums.mean() / drawn
        spread = (sums / sums.mean()).std(ddof=1) if total else np.inf
        relative_error = _STANDARD_ERRORS * spread / np.sqrt(_REPLICATES)
        if (
            relative_error <= rtol
            or 2 * drawn * len(stages) > _BUDGET * max(1, 1e-4 / rtol) ** 0.25
        ):
            return float(total), float(total * relative_error if total else np.inf)


def _weights(stages: list[Stage], tilt: Array, shares: Array) -> Array:
    z, log_weight = np.empty_like(shares, order="C"), np.zeros(shares.shape[1])
    for k, shift in enumerate(tilt):
        low, high = stages[k].limits(z[:k])
        offset, mass = interval.quantile_within(low - shift, high - shift, shares[k])
        z[k] = shift + offset
        log_weight += mass + shift * (shift / 2 - z[k])
    return np.asarray(np.exp(log_weight + interval.log_mass(*stages[-1].limits(z))))


def _minimax_tilt(stages: list[Stage]) -> Array:
    """The shifts at the saddle point of the log-weight. Any others would be right, but slower."""
    free = len(stages) - 1
    slopes = np.array([np.pad(stage.slopes[0], (0, free - k)) for k, stage in enumerate(stages)])
    low, high = np.array([(stage.low[0], stage.high[0]) for stage in stages]).T
    # The unknowns are a point z and the shifts. This carries them to the centre of each interval.
    to_centre = np.hstack([slopes, np.eye(free + 1, free)])
    quadratic = np.kron([[0, -1], [-1, 1]], np.eye(free))

    def gradient_and_hessian(unknowns: Array) -> tuple[Array, Array]:
        ends = np.array([low, high]) - to_centre @ unknowns
        heights = np.exp(interval.log_density(ends) - interval.log_mass(*ends))
        mean = heights[0] - heights[1]
        moments = np.where(np.isfinite(ends), ends, 0) * heights
        curvature = np.clip(moments[0] - moments[1] - mean**2, -1, 0)
        return (
            quadratic @ unknowns + to_centre.T @ mean,
            quadratic + (to_centre.T * curvature) @ to_centre,
        )

    for method in ("hybr", "lm"):
        found = optimize.root(gradient_and_hessian, np.zeros(2 * free), jac=True, method=method)
        if np.abs(found.fun).max() < 1e-3:
            return np.asarray(found.x[free:])
    return np.zeros(free)
