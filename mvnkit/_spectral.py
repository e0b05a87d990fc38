"""Eigenvalues and the symmetric root.

Both come from the singular values of a root A = U S Vᴴ, since then AAᴴ = U S² Uᴴ. No eigenvalue
can round to below zero this way, and those of a singular matrix are exactly zero.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import linalg

from ._accepting import accept
from ._arguments import Array


class Spectrum(NamedTuple):
    values: Array
    vectors: Array


def spectral(cov: ArrayLike) -> Spectrum:
    """Return `values` and `vectors` with ``vectors @ np.diag(values) @ vectors.conj().T == cov``.

    Parameters
    ----------
    cov : (d, d) array_like
        Positive semidefinite, real or Hermitian.

    Returns
    -------
    values : (d,) ndarray
        In descending order, and exactly 0 beyond the rank.
    vectors : (d, d) ndarray
        Orthonormal columns, each with its largest entry positive.

    Examples
    --------
    >>> values, vectors = spectral([[52, 36], [36, 73]])
    >>> values
    array([100.,  25.])
    >>> vectors
    array([[ 0.6,  0.8],
           [ 0.8, -0.6]])
    """
    standardized, root, _ = accept(cov, "cov", complex_ok=True)
    # With the largest rows first, small eigenvalues stay accurate when the units differ widely.
    by_size = np.argsort(-standardized.sd, kind="stable")
    square = np.zeros_like(standardized.matrix)
    square[:, : root.rank] = (standardized.sd[:, None] * root.rows)[by_size]
    rotation, triangle, _ = linalg.qr(square, pivoting=True)
    _, singular, turn = linalg.svd(triangle.conj().T)
    singular[root.rank :] = 0
    vectors = (rotation @ turn.conj().T)[np.argsort(by_size)]
    largest = vectors[np.abs(vectors).round(12).argmax(axis=0), np.arange(len(vectors))]
    return Spectrum(singular**2, vectors * (np.abs(largest) / largest) + 0.0)


def symmetric_root(cov: ArrayLike) -> Array:
    """Return the one positive semidefinite S with ``S @ S == cov``.

    Parameters
    ----------
    cov : (d, d) array_like
        Positive semidefinite, real or Hermitian.

    Returns
    -------
    (d, d) ndarray

    Examples
    --------
    >>> symmetric_root([[5, 4], [4, 5]])
    array([[2., 1.],
           [1., 2.]])
    """
    values, vectors = spectral(cov)
    root = (vectors * np.sqrt(values)) @ vectors.conj().T
    return np.asarray((root + root.conj().T) / 2)


class SymmetricColouring:
    """``normals @ symmetric_root(A @ A.T)``, which is ``normals @ U @ (A @ V).T``.

    As a rotation of A it keeps each variable accurate in its own units, and on the support.
    """

    is_sparse = False

    def __init__(self, root: Array) -> None:
        self._left, _, right = linalg.svd(root, full_matrices=False)
        self._turned = root @ right.T
        self.dim = self.width = len(root)

    def colour(self, normals: Array) -> Array:
        return np.asarray(normals @ self._left @ self._turned.T)
