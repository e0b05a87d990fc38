"""Between covariances and correlations."""

import numpy as np
from numpy.typing import ArrayLike

from ._accepting import accept
from ._arguments import Array, as_square, as_vector, entry, names_of_square, precision_of
from ._errors import InputError
from ._labels import called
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
    standardized = accept(cov, "cov").cov
    if not standardized.sd.all():
        variable = called(standardized.names, int(standardized.sd.argmin()))
        raise InputError(
            f"cov[{variable}, {variable}] = 0, and a constant has no correlation with anything. "
            f"Leave variable {variable} out."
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
    matrix, names = as_square(corr, "corr"), names_of_square(corr)
    distance_from_one = np.abs(matrix.diagonal() - 1)
    if distance_from_one.max() > standardize(matrix, "corr", names, precision_of(corr)).slack:
        i = int(distance_from_one.argmax())
        raise InputError(
            "corr must have ones on its diagonal, "
            f"but {entry(matrix, 'corr', i, i, rows=names, names=names)}. "
            "If it is a covariance, convert it with cov_to_corr."
        )
    valid = accept(corr, "corr", repairer="nearest_correlation").cov.matrix
    scales = as_vector(sd, "sd", len(matrix), "corr", names)
    if (scales < 0).any():
        lowest = entry(scales, "sd", int(scales.argmin()), names=names)
        raise InputError(f"sd cannot be negative, but {lowest}.")
    return np.asarray(valid * np.outer(scales, scales))
