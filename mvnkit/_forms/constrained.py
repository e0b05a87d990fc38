"""A sparse law with a few combinations CX known exactly. Its dense covariance is never formed.

With X = AZ, the rows of CA span the directions in which Z is known. A draw leaves them out of Z.
"""

import numpy as np

from .._arguments import Array, Matrix
from .._pivoting import row_norms
from .._standardized import rank_tolerance
from .base import Form
from .singular import log_gram_determinant, rounding_of_points


class Constrained(Form):
    """`free` has full rank. `known` has orthonormal columns that span ``(constraints @ A).T``."""

    is_sparse = True

    def __init__(self, free: Form, constraints: Array, known: Array) -> None:
        self.free, self.constraints, self._known = free, constraints, known
        self.dim, self.width, self.rank = free.dim, free.width, free.dim - len(constraints)
        projected = free.project(constraints)
        self._thickness = 4 * rank_tolerance(self.dim) ** 0.5 * row_norms(projected)
        # What is left of det Σ is measured along the support, and so det CCᵀ comes in.
        lost = log_gram_determinant(projected.T) - log_gram_determinant(constraints.T)
        self.log_det = free.log_det - lost

    def colour(self, normals: Array) -> Array:
        return self.free.colour(self._unknown_part(normals))

    def whiten(self, deviations: Array) -> Array:
        return self._unknown_part(self.free.whiten(deviations))

    def project(self, weights: Array) -> Array:
        return self._unknown_part(self.free.project(weights))

    def off_support(self, points: Array, mean: Array) -> Array:
        miss = np.abs((points - mean) @ self.constraints.T)
        allowed = rounding_of_points(points, mean) @ np.abs(self.constraints.T)
        return np.asarray(~(miss - allowed <= self._thickness).all(axis=1))

    def held(self) -> tuple[str, Matrix]:
        name, matrix = self.free.held()
        return f"{name} before the exact observations", matrix

    def _unknown_part(self, normals: Array) -> Array:
        return np.asarray(normals - (normals @ self._known) @ self._known.T)
