"""A dense covariance of full rank, held as Σ = LLᵀ."""

import numpy as np
from scipy import linalg

from .._arguments import Array
from .base import Form


class DefiniteCovariance(Form):
    def __init__(self, cov: Array, lower: Array) -> None:
        self._cov = cov
        self._lower = lower
        self.dim = self.rank = len(cov)
        self.log_det = 2 * float(np.log(lower.diagonal()).sum())

    def colour(self, normals: Array) -> Array:
        return np.asarray(normals @ self._lower.T)

    def whiten(self, deviations: Array) -> Array:
        solved = linalg.solve_triangular(self._lower, deviations.T, lower=True, check_finite=False)
        return np.asarray(solved.T)

    def dense(self) -> Array:
        return self._cov
