"""A dense triangular matrix applied to many rows.

SciPy's trmm and trsm keep the interpreter lock, and are slow for a small triangle. These do the
same arithmetic through NumPy's matrix product.
"""

import numpy as np
from scipy.linalg import blas

from .._arguments import Array

_LEAF = 16
_FEW_ROWS = 200


def multiply(triangle: Array, rows: Array, *, lower: bool) -> Array:
    """``rows @ triangle.T``, skipping most of the zeros."""
    dim = len(triangle)
    if dim <= 48 or len(rows) < _FEW_ROWS:
        return np.asarray(rows.dot(triangle.T))
    result, width = np.empty_like(rows), min(128, 24 * (1 + dim // 300))
    for start in range(0, dim, width):
        panel = slice(start, start + width)
        used = slice(start + width) if lower else slice(start, dim)
        np.matmul(rows[:, used], triangle[panel, used].T, out=result[:, panel])
    return result


def solve(triangle: Array, rows: Array, *, lower: bool) -> Array:
    """``solve_triangular(triangle, rows.T, lower=lower).T``. It may overwrite `rows`."""
    if not rows.size:
        return rows
    if len(rows) < _FEW_ROWS:
        if triangle.flags.f_contiguous:
            return np.asarray(blas.dtrsm(1.0, triangle, rows.T, lower=lower).T)
        return np.asarray(blas.dtrsm(1.0, triangle.T, rows.T, lower=not lower, trans_a=1).T)
    columns = np.ascontiguousarray(rows.T)
    _substitute(triangle, columns, lower)
    return columns.T


def _substitute(triangle: Array, columns: Array, lower: bool) -> None:
    dim = len(triangle)
    if dim > _LEAF:
        halves = slice(dim // 2), slice(dim // 2, dim)
        first, second = halves if lower else halves[::-1]
        _substitute(triangle[first, first], columns[first], lower)
        columns[second] -= triangle[second, first] @ columns[first]
        _substitute(triangle[second, second], columns[second], lower)
        return
    # Row k of this turns the known entries, and the right-hand side's kth, into the kth unknown.
    steps = np.ascontiguousarray(np.where(np.eye(dim), 1, -triangle) / triangle.diagonal()[:, None])
    for k in range(dim) if lower else reversed(range(dim)):
        used = slice(k + 1) if lower else slice(k, dim)
        columns[k] = np.dot(steps[k, used], columns[used])
