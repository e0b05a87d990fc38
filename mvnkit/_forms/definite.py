"""A dense covariance of full rank, held as Σ = LLᵀ."""

import math
from functools import cached_property

import numpy as np

from .._arguments import Array, Indices
from .._fast import triangular
from .rooted import DenseCovariance


class DefiniteCovariance(DenseCovariance):
    @cached_property
    def log_det(self) -> float:  # type: ignore[override]
        return _log_det(self.factor)

    def colour(self, normals: Array) -> Array:
        """x = Lz"""
        return triangular.multiply(self.factor, normals, lower=True)

    def whiten(self, deviations: Array) -> Array:
        """Solve Lz = x."""
        return triangular.solve(self.factor, deviations, lower=True)


class ReorderedCovariance(DenseCovariance):
    """The caller's triangle belongs to the variables in `order`. Rotating it would lose digits."""

    def __init__(self, lower: Array, order: Indices) -> None:
        super().__init__(lower[np.argsort(order)], None)
        self._lower, self._order, self.log_det = lower, order, _log_det(lower)

    def colour(self, normals: Array) -> Array:
        return np.asarray(normals @ self.factor.T)

    def whiten(self, deviations: Array) -> Array:
        return triangular.solve(self._lower, deviations[:, self._order], lower=True)


def _log_det(lower: Array) -> float:
    return 2 * math.fsum(map(math.log, lower.diagonal().tolist()))
