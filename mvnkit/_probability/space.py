"""Any rank: the mean weight of the tilted proposals, over randomly shifted lattices."""

import math

import numpy as np
from scipy import special

from .._arguments import Array
from .._fast.threads import in_blocks
from . import lattice
from .estimate import Estimate
from .tilting import Proposal

_CONFIDENCE = 0.999
_REPLICATES, _FIRST_SIZE, _BLOCK = 16, 360, 6000
#: The most coordinates to draw in a round, at the default tolerance, before giving up on it.
_BUDGET = 2**27
#: The most normals whose tails get extra points, and the squared slope that calls for them.
_MOST_STRETCHED, _STEEP = 2, 4
#: With so few normals it pays to stretch them all, which makes the weight smooth and periodic.
_FEW = 3


def integrate_space(proposal: Proposal, rtol: float) -> Estimate:
    """The shifts are fixed, so the result is the same at every call."""
    dim, rng = len(proposal.stages) - 1, np.random.default_rng(0)
    largest = _BUDGET * min(max(1, 1e-4 / rtol) ** 0.25, 4) / (_REPLICATES * dim)
    size = lattice.size_at_least(_FIRST_SIZE)
    while True:
        totals = _replicates(proposal, size, rng.random((dim, _REPLICATES)))
        mean, error = _summary(proposal, totals, size)
        if 1 < (miss := error / rtol) < 1.3:  # more of the same is then the shorter way
            count = math.ceil(_REPLICATES * (miss**2 - 1)) + 1
            totals = np.hstack([totals, _replicates(proposal, size, rng.random((dim, count)))])
            mean, error = _summary(proposal, totals, size)
        if error <= rtol or size > 0.7 * largest:
            break
        # The error falls about as 1 / size in a few dimensions, and more slowly in many.
        wanted = size * (error / rtol) ** (1 if dim < 8 else 1.2)
        size = lattice.size_at_least(_next_size(size, min(wanted, largest)))
    if not mean:
        return Estimate(-math.inf, proposal.log_bound + math.log(7 / (size * _REPLICATES)))
    return Estimate.within(proposal.log_bound + math.log(mean), error)


def _next_size(size: int, wanted: float) -> float:
    """A forecast is good over a short way only, so a long way gets a stop well before its end."""
    return max(wanted, 1.5 * size) if wanted < 16 * size else min(wanted / 8, 16 * size)


def _summary(proposal: Proposal, totals: Array, size: int) -> tuple[float, float]:
    """Return the mean weight, as a share of the bound, and its relative error."""
    sums, volumes = totals
    if not (mean := float(sums.sum() / volumes.sum())):
        return 0.0, math.inf
    count = len(sums)
    scatter = ((sums - mean * volumes) / sums.mean()).std(ddof=1) / math.sqrt(count)
    # A sharp limit can hide a corner that no point has met, of up to 7 points' volume. The weights
    # there can be as large as the bound, so the looser the bound, the larger the error.
    unseen = 7 / (count * size * mean) * min(1, proposal.sharpness / 1000)
    return mean, max(special.stdtrit(count - 1, (1 + _CONFIDENCE) / 2) * scatter, unseen)


def _replicates(proposal: Proposal, size: int, shifts: Array) -> Array:
    """Return the sum of the weights, and of the volumes, for each column of `shifts`."""
    dim, count = shifts.shape
    steps = lattice.generator(size, dim)[:, None, None] / size
    steepness = (proposal.slopes**2).max(axis=0)
    stretched = [k for k in np.argsort(-steepness)[:_MOST_STRETCHED] if steepness[k] > _STEEP]
    stretched = list(range(dim)) if dim <= _FEW else stretched
    totals: dict[int, Array] = {}

    @np.errstate(all="ignore")
    def add(block: slice) -> None:
        shares = (steps * np.arange(block.start, block.stop) + shifts[:, :, None]).reshape(dim, -1)
        for row in shares:
            if dim <= _FEW:
                row -= np.floor(row)
            else:  # folded like a tent, the weight is periodic, which a lattice needs
                row -= np.rint(row)
                np.abs(2 * row, out=row)
        volumes = _stretch(shares, stretched)
        weights = np.exp(proposal.draw(shares) - proposal.log_bound) * volumes
        totals[block.start] = np.reshape([weights, volumes], (2, count, -1)).sum(axis=2)

    if size * count <= _BLOCK:
        add(slice(0, size))
    else:
        in_blocks(add, size, math.ceil(size / (2 * math.ceil(size * count / (2 * _BLOCK)))))
    return np.asarray(np.sum([totals[start] for start in sorted(totals)], axis=0))


def _stretch(shares: Array, stretched: list[int]) -> Array:
    """Crowd these coordinates towards 0 and 1, and return the volume that each point stands for.

    With a correlation near 1, a later limit cuts in only far out in such a normal's tail. Even
    points would all miss that, and agree with each other on a wrong value.
    """
    volume = np.ones(shares.shape[1])
    for k in stretched:
        share = shares[k]
        square = share * share
        volume *= 6 * (share - square)
        np.minimum(square * (3 - 2 * share), 1 - 2.0**-53, out=share)
    return volume
