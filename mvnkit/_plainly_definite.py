"""The short way for most matrices, which are far from singular and need no pivoting."""

import math
from operator import truediv

import numpy as np
from scipy.linalg import lapack

from ._arguments import EPS, Array
from ._standardized import rank_tolerance

#: Up to here Python's own loops are quicker than calls of NumPy.
_TINY = 32


def plain_cholesky(matrix: Array, precision: float = EPS) -> Array | None:
    """Return L if the real, square `matrix` is exactly symmetric and definite beyond doubt.

    A NaN or an infinity gives None too.
    """
    dim = len(matrix)
    if dim <= _TINY:
        if matrix.tobytes() != matrix.tobytes("F"):
            return None
    elif np.count_nonzero(matrix != matrix.T):
        return None
    lower, failed = lapack.dpotrf(matrix.T, 1)
    if failed:
        return None
    variances, least = matrix.diagonal().tolist(), 100 * rank_tolerance(dim, precision)
    pivots = lower.diagonal().tolist()
    # The other eigenvalues of the correlations add up to less than d, so their product is below e.
    determinant = math.prod(map(truediv, pivots, map(math.sqrt, variances))) ** 2
    if determinant > math.e * least:
        return np.asarray(lower)
    if math.isnan(determinant):
        return None
    return lower if smallest_eigenvalue(lower / np.sqrt(variances)[:, None]) > least else None


def smallest_eigenvalue(lower: Array) -> float:
    """Return an estimate, within a small factor, of the smallest eigenvalue of LLᵀ."""
    return float(lapack.dpocon(lower, 1.0, uplo="L")[0])
