"""The sparse Cholesky factor, with its ordering hidden."""

import numpy as np

from .._arguments import EPS, Array, Matrix
from .._fast.levels import UnitTriangle
from .backends import Elimination, eliminate


class SparseRoot:
    """R with ``R @ R.T == matrix``. Each method applies a matrix to every row of its argument."""

    def __init__(self, elimination: Elimination) -> None:
        self._triangle, self._order = UnitTriangle(elimination.unit), elimination.order
        self._back = np.argsort(self._order)
        self._roots = np.sqrt(elimination.pivots)[:, None]
        self.log_det = float(np.log(elimination.pivots).sum())

    def times(self, rows: Array) -> Array:
        """R"""
        columns = np.multiply(rows.T, self._roots, order="C")
        return np.asarray((self._triangle.lower @ columns)[self._back].T)

    def transposed_times(self, rows: Array) -> Array:
        """Rᵀ"""
        columns = self._triangle.lower.T @ rows.T.take(self._order, axis=0)
        columns *= self._roots
        return np.asarray(columns.T)

    def solve(self, rows: Array) -> Array:
        """R⁻¹"""
        columns = self._triangle.solve(rows.T.take(self._order, axis=0), transposed=False)
        columns /= self._roots
        return columns.T

    def transposed_solve(self, rows: Array) -> Array:
        """R⁻ᵀ"""
        columns = np.divide(rows.T, self._roots, order="C")
        return self._triangle.solve(columns, transposed=True).take(self._back, axis=0).T


def sparse_root(matrix: Matrix, precision: float) -> SparseRoot | None:
    """None unless the matrix is positive definite beyond doubt, given its relative `precision`."""
    diagonal = matrix.diagonal()
    if not (diagonal > 0).all() or (elimination := eliminate(matrix)) is None:
        return None
    root = SparseRoot(elimination)
    if (elimination.pivots / diagonal[elimination.order]).min() > max(1e-4, 1e5 * precision):
        return root

    # With the order chosen for sparsity, a zero pivot can round to well above zero. Inverse
    # iteration finds the smallest eigenvalue on the correlation scale, which cannot.
    sd, probe = np.sqrt(diagonal), np.random.default_rng(0).standard_normal((1, len(diagonal)))
    for _ in range(3):
        probe = sd * root.transposed_solve(root.solve(sd * probe / np.linalg.norm(probe)))
    return root if np.linalg.norm(probe) * max(64 * EPS, 4 * precision) < 1 else None
