"""Between covariances and correlations."""

import numpy as np
from numpy.typing import ArrayLike

from ._arguments import Array, as_vector, entry
from ._errors import InputError
from ._pivoting import pivoted_root
from ._standardized import standardize


def cov_to_corr(cov: ArrayLike) -> Array:
    """Return the correlations ``cov[i, j] / (sd[i] * sd[j])``.

    Parameters
    ----------
    cov : (d, d) array_like
        Positive semidefinite, with no variance of zero.

    Returns
    -------
    (d, d) ndarray
        Exactly symmetric, with ones on the diagonal and no entry outside [-1, 1].

    Examples
    --------
    >>> cov_to_corr([[4, -3], [-3, 9]])
    array([[ 1. , -0.5],
           [-0.5,  1. ]])
    """
    standardized = standardize(cov, "cov")
    pivoted_root(standardized)  # refuses a matrix that is not semidefinite
    if not standardized.sd.all():
        i = int(standardized.sd.argmin())
        raise InputError(
            f"cov[{i}, {i}] = 0, and a constant has no correlation with anything. "
            f"Leave variable {i} out."
        )
    corr = standardized.corr
    return np.asarray(np.clip((corr + corr.T) / 2, -1, 1))


def corr_to_cov(corr: ArrayLike, sd: ArrayLike) -> Array:
    """Return the covariances ``corr[i, j] * sd[i] * sd[j]``.

    Parameters
    ----------
    corr : (d, d) array_like
        Positive semidefinite, with ones on the diagonal.
    sd : (d,) array_like
        Standard deviations, not variances. Zero is allowed.

    Returns
    -------
    (d, d) ndarray

    Examples
    --------
    >>> corr_to_cov([[1, -0.5], [-0.5, 1]], [2, 3])
    array([[ 4., -3.],
           [-3.,  9.]])
    """
    standardized = standardize(corr, "corr")
    matrix = standardized.matrix
    distance_from_one = np.abs(matrix.diagonal() - 1)
    if distance_from_one.max() > standardized.slack:
        i = int(distance_from_one.argmax())
        raise InputError(
            f"corr must have ones on its diagonal, but {entry(matrix, 'corr', i, i)}. "
            "If it is a covariance, convert it with cov_to_corr."
        )
    pivoted_root(standardized)  # refuses a matrix that is not semidefinite
    scales = as_vector(sd, "sd", len(matrix), "corr")
    if (scales < 0).any():
        raise InputError(f"sd cannot be negative, but {entry(scales, 'sd', int(scales.argmin()))}.")
    return np.asarray(matrix * np.outer(scales, scales))
