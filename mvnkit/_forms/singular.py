"""A dense covariance of rank r < d: r free variables, and the rest linear in them."""

import numpy as np
from scipy import linalg

from .._arguments import EPS, Array, Indices
from .._fast import triangular
from .._pivoting import row_norms
from .._standardized import rank_tolerance
from .rooted import DenseCovariance


class SingularCovariance(DenseCovariance):
    """``x[tied] == x[free] @ weights`` for every deviation x. ``root[order]`` is lower triangular."""

    def __init__(self, root: Array, order: Indices, cov: Array | None, noise: Array) -> None:
        super().__init__(root, cov)
        self.noise, sd = noise, row_norms(root)
        self.free, self.tied = np.split(order, [self.rank])
        self._block = root[self.free]
        self.weights = triangular.solve(self._block.T, root[self.tied], lower=False).T
        # The support is as thick as that of the same law given by its covariance.
        self._thickness = 4 * np.maximum(noise, rank_tolerance(self.dim) ** 0.5 * sd)[self.tied]
        self.log_det = log_gram_determinant(root)

    def colour(self, normals: Array) -> Array:
        return np.asarray(normals @ self.factor.T)

    def whiten(self, deviations: Array) -> Array:
        return triangular.solve(self._block, deviations[:, self.free], lower=True)

    def off_support(self, points: Array, mean: Array) -> Array:
        deviations = points - mean
        miss = deviations[:, self.tied] - deviations[:, self.free] @ self.weights
        rounding = rounding_of_points(points, mean)
        allowed = rounding[:, self.tied] + rounding[:, self.free] @ np.abs(self.weights)
        return np.asarray(~(np.abs(miss) - allowed <= self._thickness).all(axis=1))


def rounding_of_points(points: Array, mean: Array) -> Array:
    """Return how far adding a large mean, or storing in single precision, may have moved them."""
    stored = np.finfo(points.dtype).eps if points.dtype.kind == "f" else EPS
    return 4 * (max(float(stored), EPS) * np.abs(points, dtype=float) + EPS * np.abs(mean))


def log_gram_determinant(root: Array) -> float:
    """log det(AᵀA), whose eigenvalues are the non-zero ones of AAᵀ."""
    # With the largest rows first, pivoted QR stays accurate when the units differ widely.
    triangle, _ = linalg.qr(root[np.argsort(-row_norms(root))], mode="r", pivoting=True)
    return 2 * float(np.log(np.abs(triangle.diagonal())).sum())
