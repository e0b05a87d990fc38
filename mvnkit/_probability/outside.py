"""A box that is nearly certain, by the probability of leaving it (Owen, Maximov and Chertkov, 2019).

Draws from inside would hardly ever meet a limit. So choose a limit in proportion to the chance q of
breaking it, draw beyond it, and count the limits N that the draw breaks. Then 1 − P = Σq · E[1/N].
"""

import math

import numpy as np
from scipy import special

from .._arguments import Array
from .estimate import CERTAIN, Estimate

_FIRST, _BATCH = 2**9, 2**12
#: The most coordinates to draw before giving up on the tolerance.
_BUDGET = 2**24


def chance_of_leaving_at_most(low: Array, high: Array) -> float:
    return float(special.ndtr(low).sum() + special.ndtr(-high).sum())


def by_leaving(rows: Array, low: Array, high: Array, rtol: float) -> Estimate:
    """The `rows` have length 1. The draws are fixed, so the result is the same at every call."""
    normals, limits = np.vstack([rows, -rows]), np.r_[high, -low]
    chances = special.ndtr(-limits)
    normals, limits, chances = (each[chances > 0] for each in (normals, limits, chances))
    if not (total := chances.sum()):
        return CERTAIN
    rng = np.random.default_rng(0)
    drawn, first, second = 0, 0.0, 0.0
    while True:
        size = min(max(drawn, _FIRST), _BATCH)
        chosen = rng.choice(len(limits), size, p=chances / total)
        z, along = rng.standard_normal((size, rows.shape[1])), normals[chosen]
        beyond = -special.ndtri_exp(np.log(chances[chosen]) - rng.standard_exponential(size))
        z += along * (beyond - np.einsum("ij,ij->i", z, along))[:, None]
        shares = 1 / np.maximum((z @ normals.T > limits).sum(axis=1), 1)
        drawn, first, second = drawn + size, first + shares.sum(), second + shares @ shares
        mean = first / drawn
        # Bernstein's bound. Its second term covers the counts that no draw has shown yet.
        error = total * (math.sqrt(15.2 * max(second / drawn - mean**2, 0) / drawn) + 8 / drawn)
        if error <= rtol or drawn * len(rows) > _BUDGET:
            return Estimate(math.log1p(-total * mean), math.log(error))
