"""Triangular roots of positive semidefinite matrices."""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import linalg

from ._accepting import accept
from ._arguments import Array, Indices, as_square, precision_of
from ._echelon import echelon
from ._pivoting import PivotedRoot
from ._plainly_definite import plain_cholesky
from ._standardized import Standardized


def cholesky(cov: ArrayLike, *, upper: bool = False) -> Array:
    """Return the lower-triangular L with ``L @ L.conj().T == cov``.

    Parameters
    ----------
    cov : (d, d) array_like
        Positive semidefinite, and real symmetric or complex Hermitian. It may be singular.
    upper : bool
        Return Q = Lᴴ instead, with ``Q.conj().T @ Q == cov``, as R's ``chol`` does.

    Returns
    -------
    (d, d) ndarray
        The diagonal is real and not negative. A variable that is linear in the ones before it
        has a column of zeros.

    Raises
    ------
    InputError
        If `cov` is not a covariance matrix.

    Examples
    --------
    >>> cholesky([[4, 2], [2, 10]])
    array([[2., 0.],
           [1., 3.]])
    >>> cholesky([[1, 1, 0], [1, 1, 0], [0, 0, 1]])
    array([[1., 0., 0.],
           [1., 0., 0.],
           [0., 0., 1.]])
    """
    matrix = as_square(cov, "cov", complex_ok=True)
    lower = None if matrix.dtype.kind == "c" else plain_cholesky(matrix, precision_of(cov))
    if lower is None:
        standardized, root, _ = accept(cov, "cov", complex_ok=True)
        lower = triangular_root(standardized, root)
    return lower.conj().T if upper else lower


def triangular_root(cov: Standardized, root: PivotedRoot) -> Array:
    if root.rank == len(cov.matrix):
        # Without pivoting, LAPACK can still break down on the very edge of singularity.
        with suppress(linalg.LinAlgError):
            return np.asarray(linalg.cholesky(cov.matrix, lower=True, check_finite=False))
    lower, _ = echelon(
        root.rows,
        variance_tolerance=root.tolerance,
        covariance_tolerance=max(root.tolerance, 5e-13),
    )
    return np.asarray(cov.sd[:, None] * lower)


@dataclass(frozen=True, eq=False)
class PivotedCholesky:
    """``factor @ factor.conj().T == cov[order][:, order]``, with `rank` non-zero columns."""

    factor: Array
    order: Indices
    rank: int


def pivoted_cholesky(cov: ArrayLike) -> PivotedCholesky:
    """Factor `cov` with its variables reordered so that the dependent ones come last.

    Each step takes the variable with the largest *share* of its variance still unexplained,
    so the rank does not depend on the units.

    Parameters
    ----------
    cov : (d, d) array_like
        Positive semidefinite, real or Hermitian.

    Returns
    -------
    factor : (d, d) ndarray
        Lower triangular, and zero from column `rank` on, with
        ``factor @ factor.conj().T == cov[order][:, order]``.
    order : (d,) ndarray of int
    rank : int

    Examples
    --------
    >>> result = pivoted_cholesky([[1, 1, 0], [1, 1, 0], [0, 0, 4]])
    >>> result.order, result.rank
    (array([0, 2, 1]), 2)
    >>> result.factor
    array([[1., 0., 0.],
           [0., 2., 0.],
           [1., 0., 0.]])
    """
    standardized, root, _ = accept(cov, "cov", complex_ok=True)
    factor = np.zeros_like(standardized.matrix)
    factor[:, : root.rank] = standardized.sd[root.order, None] * root.columns
    return PivotedCholesky(factor, root.order, root.rank)
