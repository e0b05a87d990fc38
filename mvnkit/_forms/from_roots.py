"""From a root A to the form of AAᵀ, by rotating A. Forming the product would lose half the digits."""

import numpy as np
from scipy import linalg, sparse

from .._arguments import EPS, Array, Indices, Matrix, as_table, precision_of
from .._fast.threads import one_thread_if_small
from .._pivoting import pivoted_rows, row_norms
from .._plainly_definite import smallest_eigenvalue
from .._sparse import as_symmetric, sparse_root, triangle_as_root
from .base import MOST_MADE_DENSE, Form
from .definite import DefiniteCovariance, ReorderedCovariance
from .rooted import DenseCovariance, root_tolerance
from .singular import SingularCovariance
from .sparse_covariance import SparseCovariance


def from_factor(factor: Matrix) -> Form:
    if sparse.issparse(factor) and (form := _sparse_factor(factor)):
        return form
    rows = as_table(factor, "factor", "a row for each variable")
    if triangle := as_triangle(rows):
        return triangle
    tolerance = max(root_tolerance(*rows.shape), 4 * len(rows) ** 0.5 * precision_of(factor))
    return from_root(rows, tolerance * row_norms(rows))


def _sparse_factor(factor: Matrix) -> Form | None:
    if factor.ndim != 2 or factor.dtype.kind == "c":
        return None
    rows = sparse.csr_array(factor, dtype=np.float64)
    if not (0 < rows.shape[0] <= rows.shape[1] and np.isfinite(rows.data).all()):
        return None
    if not 1e-140 < (largest := abs(rows).max(axis=1)).min() <= largest.max() < 1e140:
        return None  # the product would underflow or overflow
    cov = as_symmetric(rows @ rows.T, "factor")
    if rows.shape[0] <= MOST_MADE_DENSE:
        root = sparse_root(cov, EPS, least=1e-8)
    else:
        root = triangle_as_root(rows) or sparse_root(cov, EPS)
    return SparseCovariance(cov, root) if root else None


def as_triangle(root: Array) -> DenseCovariance | None:
    """Return the form of a root that is an invertible triangle, with its rows in any order.

    No rounding of its entries can make it singular, so it has full rank however small they are.
    """
    if root.shape[0] != root.shape[1] or (orders := _triangular_orders(root != 0)) is None:
        return None
    rows, columns = orders
    lower = _with_positive_diagonal(root[np.ix_(rows, columns)])
    if (rows == np.arange(len(rows))).all():
        return DefiniteCovariance(lower, None)
    return ReorderedCovariance(lower, rows)


def _triangular_orders(filled: Array) -> tuple[Indices, Indices] | None:
    """Take a row with one entry left, strike out its column, and so on to the end."""
    dim = len(filled)
    if filled.diagonal().all() and not np.triu(filled, 1).any():
        return np.arange(dim), np.arange(dim)
    rows, columns = np.empty((2, dim), dtype=np.intp)
    counts, is_left = filled.sum(axis=1), np.ones(dim, dtype=bool)
    for step in range(dim):
        rows[step] = row = (counts == 1).argmax()
        if counts[row] != 1:
            return None
        columns[step] = column = (filled[row] & is_left).argmax()
        is_left[column] = False
        counts -= filled[:, column]
    return rows, columns


def from_root(root: Array, noise: Array, *, cov: Array | None = None) -> DenseCovariance:
    """Return the form of ``root @ root.T``. A row's `noise` is the spread that rounding gives it."""
    dim, width = root.shape
    varies = row_norms(root) > noise
    unit = np.where(varies, np.maximum(noise, np.finfo(float).tiny), np.inf)[:, None]
    with one_thread_if_small(dim, width):
        if width >= dim and varies.all():
            lower = _triangle(root)
            if smallest_eigenvalue(lower / unit) > 100:
                return DefiniteCovariance(lower, cov)
        pivoted, _ = pivoted_rows(root / unit, 1.0)
        if pivoted.rank == dim:
            return DefiniteCovariance(_triangle(root), cov)
        rows = np.where(varies[:, None], unit, 0) * pivoted.rows
        return SingularCovariance(rows, pivoted.order, cov, noise)


def from_independent_rows(root: Array, *, cov: Array | None = None) -> DenseCovariance:
    """Do the same for a root that is known to have full rank."""
    with one_thread_if_small(*root.shape):
        lower = _triangle(root)
    if lower.diagonal().all():
        return DefiniteCovariance(lower, cov)
    return from_root(root, root_tolerance(*root.shape) * row_norms(root), cov=cov)


def _triangle(root: Array) -> Array:
    """Return the Cholesky factor of ``root @ root.T``: if Aᵀ = QR, then AAᵀ = RᵀR."""
    dim = len(root)
    if not np.triu(root, 1).any():
        return _with_positive_diagonal(root[:, :dim])
    if root.shape[1] <= 2 * dim:
        # With the largest columns first, a small one is not lost in their rounding.
        shares = np.abs(root) / np.abs(root).max(axis=1, keepdims=True).clip(np.finfo(float).tiny)
        root = root[:, np.argsort(-shares.max(axis=0), kind="stable")]
    return _with_positive_diagonal(linalg.qr(root.T, mode="raw", check_finite=False)[1][:dim].T)


def _with_positive_diagonal(lower: Array) -> Array:
    return np.asarray(lower * np.copysign(1, lower.diagonal()))
