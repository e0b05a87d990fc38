"""Any rank: the mean weight of the tilted proposals, over randomised Sobol points."""

import math
from collections.abc import Iterator
from functools import lru_cache

import numpy as np
from scipy.stats import qmc

from .._arguments import Array
from .estimate import Estimate
from .tilting import Proposal

_REPLICATES = 16
#: Student's t for 99.9% with that many replicates.
_STANDARD_ERRORS = 4.07
_FIRST, _BATCH, _KEPT = 2**6, 2**9, 2**12
#: The most coordinates to draw, at the default tolerance, before giving up on it.
_BUDGET = 2**26
_BITS = 30
#: The most normals whose tails get extra points, and the squared slope that calls for them.
_MOST_STRETCHED, _STEEP = 2, 4


def integrate_space(proposal: Proposal, rtol: float) -> Estimate:
    """The points are fixed, so the result is the same at every call."""
    dim = len(proposal.stages) - 1
    budget = _BUDGET * max(1, 1e-4 / rtol) ** 0.25
    steepness = (proposal.slopes**2).max(axis=0)
    stretched = [k for k in np.argsort(-steepness)[:_MOST_STRETCHED] if steepness[k] > _STEEP]
    sums, volumes = np.zeros((2, _REPLICATES))
    drawn, earlier = 0, math.inf
    for shares in _batches(dim):
        volume = _stretch(shares, stretched)
        weights = np.exp(proposal.draw(shares) - proposal.log_bound) * volume
        sums += weights.reshape(_REPLICATES, -1).sum(axis=1)
        volumes += volume.reshape(_REPLICATES, -1).sum(axis=1)
        drawn += len(weights)
        if drawn & (drawn - 1):
            continue  # only a power of two makes a whole net
        mean = sums.sum() / volumes.sum()
        scatter = ((sums - mean * volumes) / sums.mean()).std(ddof=1) if mean else math.inf
        # The replicates can agree by chance, and stopping just then would flatter the result.
        error = _STANDARD_ERRORS * max(scatter, earlier / 2.8) / math.sqrt(_REPLICATES)
        earlier = scatter
        if error <= rtol or 2 * drawn * dim > budget:
            break
    if not mean:
        return Estimate(-math.inf, proposal.log_bound + math.log(7 / drawn))
    return Estimate.within(proposal.log_bound + math.log(mean), error)


def _stretch(shares: Array, stretched: list[int]) -> Array:
    """Crowd these coordinates towards 0 and 1, and return the volume that each point stands for.

    With a correlation near 1, a later limit cuts in only far out in such a normal's tail. Even
    points would all miss that, and agree with each other on a wrong value.
    """
    volume = np.ones(shares.shape[1])
    for k in stretched:
        volume *= 6 * shares[k] * (1 - shares[k])
        shares[k] = np.minimum(shares[k] ** 2 * (3 - 2 * shares[k]), 1 - 2.0**-53)
    return volume


def _batches(dim: int) -> Iterator[Array]:
    """Yield uniform points as columns. Each replicate has the net under a digital shift of its own."""
    width = 1 << (dim - 1).bit_length()
    kept, shifts = _start_of_net(width)
    net, done = None, 0
    while True:
        size = min(max(done, _FIRST), _BATCH)
        if done < _KEPT:
            digits = kept[:dim, done : done + size]
        else:
            net = net or _net(width).fast_forward(_KEPT)
            digits = _digits(net.random(size)[:, :dim])
        done += size
        shares = (digits[:, None, :] ^ shifts[:dim, :, None]).reshape(dim, -1) + 0.5
        shares *= 2.0**-_BITS
        yield shares


@lru_cache(maxsize=8)
def _start_of_net(dim: int) -> tuple[Array, Array]:
    """Kept, since scrambling a net takes longer than a small integral."""
    shifts = np.random.default_rng(dim).integers(2**_BITS, size=(dim, _REPLICATES), dtype=np.int32)
    return _digits(_net(dim).random(_KEPT)), shifts


def _net(dim: int) -> qmc.Sobol:
    return qmc.Sobol(dim, bits=_BITS, seed=0)


def _digits(points: Array) -> Array:
    return np.ascontiguousarray(points.T * 2**_BITS, dtype=np.int32)
