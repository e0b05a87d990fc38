"""A sparse covariance of full rank, held as Σ = RRᵀ."""

import numpy as np

from .._arguments import Array, Matrix
from .._sparse import SparseRoot
from .base import Form


class SparseCovariance(Form):
    is_sparse = True

    def __init__(self, cov: Matrix, root: SparseRoot) -> None:
        self.cov, self._root = cov, root
        self.dim = self.rank = self.width = cov.shape[0]
        self.log_det = root.log_det

    def colour(self, normals: Array) -> Array:
        return self._root.times(normals)

    def whiten(self, deviations: Array) -> Array:
        return self._root.solve(deviations)

    def project(self, weights: Array) -> Array:
        return self._root.transposed_times(weights)

    def precision_times(self, rows: Array) -> Array:
        """``rows @ Σ⁻¹``"""
        return self._root.transposed_solve(self._root.solve(rows))

    def dense(self) -> Array:
        return np.asarray(self.cov.toarray())

    def held(self) -> tuple[str, Matrix]:
        return "cov", self.cov
