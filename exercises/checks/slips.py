"""What the Cholesky recurrences return when one known mistake is made in them."""

import numpy as np

from .rules.common import Array

_SLIPS = ("no division", "root off diagonal", "no squares", "sum range", "sum row")


def slipped_factors(cov: Array) -> dict[str, Array]:
    with np.errstate(all="ignore"):
        return {slip: _slipped_factor(cov, slip) for slip in _SLIPS}


def _slipped_factor(cov: Array, slip: str) -> Array:
    lower = np.zeros(cov.shape)
    for k, j in zip(*np.tril_indices(len(cov)), strict=True):
        end = max(j - 1, 0) if slip == "sum range" else j
        own, other = lower[k, :end], lower[k if slip == "sum row" else j, :end]
        remainder = cov[k, j] - (own.sum() if slip == "no squares" and j == k else own @ other)
        if j == k:
            lower[k, j] = np.sqrt(remainder)
        elif slip == "root off diagonal":
            lower[k, j] = np.sqrt(remainder) / lower[j, j]
        else:
            lower[k, j] = remainder if slip == "no division" else remainder / lower[j, j]
    return lower
