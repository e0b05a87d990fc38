"""Repairing a matrix that only rounding keeps from being a covariance.

A posterior K − BᵀC⁻¹B is a small difference of large matrices. Its errors have the size of the last
bit of K, whatever each variance is, so on the correlation scale they can be of any size. A wrong
matrix whose variables have very different units can look the same. So a defect is put down to
rounding only if it is tiny beside the largest eigenvalue, and either is small on the correlation
scale too or comes with a trace of the subtraction.
"""

from typing import NamedTuple

import numpy as np
from scipy import linalg
from scipy.sparse.csgraph import connected_components

from ._arguments import Array
from ._pivoting import pivoted_root
from ._standardized import NotCovariance, standardize


class Repair(NamedTuple):
    matrix: Array
    #: For each variable, the variance that could not be told from zero.
    noise: Array


def without_rounding(matrix: Array, precision: float) -> Repair | None:
    """Return the repair, or None if rounding does not explain all that is wrong."""
    repair = Repair(np.zeros_like(matrix), np.zeros(len(matrix)))
    largest = float(matrix.diagonal().real.max())
    # Independent groups may have units of their own, so a valid one is left as it is.
    count, groups = connected_components(matrix != 0, directed=False)
    for members in (np.flatnonzero(groups == group) for group in range(count)):
        block = matrix[np.ix_(members, members)]
        mended = _if_valid(block, precision) or _if_explained(block, precision, largest)
        if mended is None:
            return None
        repair.matrix[np.ix_(members, members)], repair.noise[members] = mended
    return repair


def _if_valid(block: Array, precision: float) -> Repair | None:
    try:
        cov = standardize(block, "block", None, precision)
        rows = cov.sd[:, None] * pivoted_root(cov).rows
    except NotCovariance:
        return None
    return Repair(rows @ rows.conj().T, np.zeros(len(block)))


def _if_explained(block: Array, precision: float, largest: float) -> Repair | None:
    values, vectors = linalg.eigh(block / 2 + block.conj().T / 2)
    defect = max(-values[0], np.abs(block - block.conj().T).max())
    variances = block.diagonal().real
    # A variance of zero or less has no unit of its own.
    top = values[-1] if variances.min() > 0 else max(values[-1], largest)
    if len(block) == 1 and defect < 1e-3 * precision * top:
        return None  # far below the last bit of the others, so it did not come from them

    last_bit = _shared_last_bit(variances)
    if variances.min() < 0 or last_bit:
        allowed = max(precision**0.5 / 2 * top, min(1e6 * last_bit, 1e-3 * top))
    elif _is_nearly_valid(block, precision, top):
        allowed = 4 * precision ** (2 / 3) * top
    else:
        return None
    if defect > allowed:
        return None

    noise = 2 * max(defect, precision * top, last_bit if last_bit <= allowed else 0)
    root = vectors[:, values > noise] * np.sqrt(values[values > noise])
    root[(variances <= 2 * noise) & (np.abs(block).max(axis=1) <= 16 * noise)] = 0
    return Repair(root @ root.conj().T, np.full(len(block), noise))


def _shared_last_bit(variances: Array) -> float:
    """Return the last bit of what the variances were subtracted from, or 0 if they show none.

    Differences of numbers near 1 are all multiples of 2⁻⁵³, the small ones no less than the large.
    """
    sizes = np.abs(variances[variances != 0])
    if len(sizes) < 2:
        return 0.0
    fractions, exponents = np.frexp(sizes)
    digits = np.ldexp(fractions, 53).astype(np.int64)
    last_bits = np.ldexp((digits & -digits).astype(float), exponents - 53)
    finest = float(last_bits.min())
    is_shared = last_bits[sizes.argmax()] <= 2**10 * finest and sizes.min() < 2**42 * finest
    # Whole numbers and halves, as people type them, also end together.
    return finest if is_shared and finest < 2**-20 else 0.0


def _is_nearly_valid(block: Array, precision: float, top: float) -> bool:
    """Return whether the correlations are, and the constants' rows are nearly zero."""
    varies = block.diagonal().real > 0
    if np.abs(block[~varies]).max(initial=0) > precision ** (2 / 3) * top:
        return False
    sd = np.sqrt(block.diagonal().real[varies])
    corr = block[np.ix_(varies, varies)] / sd[:, None] / sd
    lowest = linalg.eigvalsh(corr / 2 + corr.conj().T / 2).min(initial=0)
    return bool(max(-lowest, np.abs(corr - corr.conj().T).max(initial=0)) <= precision**0.25)
