"""A precision, held as Σ⁻¹ = ΛΛᵀ. The root of Σ is then Λ⁻ᵀ, which is never formed."""

import numpy as np

from .._arguments import Array, Matrix
from .._fast import triangular
from .._sparse import SparseRoot
from .base import Form


class Precision(Form):
    def __init__(self, precision: Matrix, log_det_of_precision: float) -> None:
        self.precision = precision
        self.dim = self.rank = self.width = precision.shape[0]
        self.log_det = -log_det_of_precision

    def held(self) -> tuple[str, Matrix]:
        return "precision", self.precision


class DensePrecision(Precision):
    def __init__(self, precision: Array, lower: Array) -> None:
        super().__init__(precision, 2 * float(np.log(lower.diagonal()).sum()))
        self._lower = lower

    def colour(self, normals: Array) -> Array:
        """Solve Λᵀx = z."""
        return triangular.solve(self._lower.T, normals, lower=False)

    def whiten(self, deviations: Array) -> Array:
        """z = Λᵀx"""
        return triangular.multiply(self._lower.T, deviations, lower=False)

    def whitening_triangle(self) -> tuple[Array, bool]:
        return self._lower.T, False

    def project(self, weights: Array) -> Array:
        return triangular.solve(self._lower, weights.copy(), lower=True)


class SparsePrecision(Precision):
    is_sparse = True

    def __init__(self, precision: Matrix, root: SparseRoot) -> None:
        super().__init__(precision, root.log_det)
        self._root = root

    def colour(self, normals: Array) -> Array:
        return self._root.transposed_solve(normals)

    def whiten(self, deviations: Array) -> Array:
        return self._root.transposed_times(deviations)

    def project(self, weights: Array) -> Array:
        return self._root.solve(weights)
