"""The sparse Cholesky factor, with its ordering hidden."""

from abc import ABC, abstractmethod

import numpy as np
from scipy import sparse

from .._arguments import Array, Indices, Matrix
from .._fast.levels import UnitTriangle


class SparseRoot(ABC):
    """R with ``R @ R.T == matrix``. Each method applies a matrix to every row of its argument."""

    log_det: float
    #: The diagonal of the triangle, in the order of the matrix.
    diagonal: Array

    @abstractmethod
    def times(self, rows: Array) -> Array:
        """Apply R."""

    @abstractmethod
    def transposed_times(self, rows: Array) -> Array:
        """Apply Rᵀ."""

    @abstractmethod
    def solve(self, rows: Array) -> Array:
        """Apply R⁻¹."""

    @abstractmethod
    def transposed_solve(self, rows: Array) -> Array:
        """Apply R⁻ᵀ."""

    def explicit(self) -> "SparseRoot":
        """Return the same root in the form whose products are accurate for any matrix."""
        return self


class ExplicitRoot(SparseRoot):
    """``R[order] == unit @ diag(diagonal)``, where `unit` is a CSC unit lower triangle."""

    def __init__(self, unit: Matrix, diagonal: Array, order: Indices) -> None:
        unit.sum_duplicates()
        self._triangle, self._order = UnitTriangle(with_short_indices(unit)), order.astype(np.intp)
        self._back = np.argsort(self._order)
        self._roots, self.diagonal = diagonal[:, None], diagonal[self._back]
        self.log_det = 2 * float(np.log(np.abs(diagonal)).sum())

    @classmethod
    def of_lower(cls, lower: Matrix, order: Indices) -> "ExplicitRoot":
        """Take over a CSC lower triangle that has no zero on its diagonal."""
        diagonal = lower.diagonal()
        lower.data /= np.repeat(diagonal, np.diff(lower.indptr))
        return cls(lower, diagonal, order)

    def times(self, rows: Array) -> Array:
        columns = np.multiply(rows.T, self._roots, order="C")
        return np.asarray((self._triangle.lower @ columns)[self._back].T)

    def transposed_times(self, rows: Array) -> Array:
        columns = self._triangle.lower.T @ rows.T.take(self._order, axis=0)
        columns *= self._roots
        return np.asarray(columns.T)

    def solve(self, rows: Array) -> Array:
        columns = self._triangle.solve(rows.T.take(self._order, axis=0), transposed=False)
        columns /= self._roots
        return columns.T

    def transposed_solve(self, rows: Array) -> Array:
        columns = np.divide(rows.T, self._roots, order="C")
        return self._triangle.solve(columns, transposed=True).take(self._back, axis=0).T


def triangle_as_root(factor: Matrix) -> SparseRoot | None:
    """Return a root of ``factor @ factor.T`` if `factor` is an invertible triangle already."""
    dim = factor.shape[0]
    if factor.shape != (dim, dim) or not factor.diagonal().all():
        return None
    for order in (np.arange(dim), np.arange(dim)[::-1]):
        lower = sparse.csc_array(factor[order][:, order])
        lower.eliminate_zeros()
        if not sparse.triu(lower, 1).nnz:
            return ExplicitRoot.of_lower(lower, order)
    return None


def with_short_indices(matrix: Matrix) -> Matrix:
    """The solvers take 32-bit indices only."""
    matrix.indices, matrix.indptr = sparse.safely_cast_index_arrays(matrix, np.int32, "the solver")
    return matrix
