"""A dense covariance of full rank, held as Σ = LLᵀ."""

import math

from .._arguments import Array
from .._fast import triangular
from .rooted import DenseCovariance


class DefiniteCovariance(DenseCovariance):
    def __init__(self, lower: Array, cov: Array | None, scale: Array, tolerance: float) -> None:
        super().__init__(lower, cov, scale, tolerance)
        self.log_det = 2 * math.fsum(map(math.log, lower.diagonal().tolist()))

    def colour(self, normals: Array) -> Array:
        """x = Lz"""
        return triangular.multiply(self.factor, normals, lower=True)

    def whiten(self, deviations: Array) -> Array:
        """Solve Lz = x."""
        return triangular.solve(self.factor, deviations, lower=True)
