"""A dense covariance of rank r < d: r free variables, and the rest linear in them."""

import numpy as np
from scipy import linalg

from .._arguments import EPS, Array
from .._fast import triangular
from .._pivoting import PivotedRoot
from .rooted import DenseCovariance


class SingularCovariance(DenseCovariance):
    """``x[tied] == x[free] @ weights`` for every deviation x. `root` is in units of `scale`."""

    def __init__(
        self, root: PivotedRoot, cov: Array | None, scale: Array, tolerance: float
    ) -> None:
        super().__init__(scale[:, None] * root.rows, cov, scale, tolerance)
        self.free, self.tied = np.split(root.order, [self.rank])
        self._block = self.factor[self.free]
        self.weights = triangular.solve(self._block.T, self.factor[self.tied], lower=False).T
        # A spread this small was taken for zero when the rank was decided.
        self._thickness = 4 * tolerance**0.5 * scale[self.tied]
        self.log_det = _log_gram_determinant(self.factor, scale)

    def colour(self, normals: Array) -> Array:
        return np.asarray(normals @ self.factor.T)

    def whiten(self, deviations: Array) -> Array:
        return triangular.solve(self._block, deviations[:, self.free], lower=True)

    def off_support(self, points: Array, mean: Array) -> Array:
        deviations = points - mean
        miss = deviations[:, self.tied] - deviations[:, self.free] @ self.weights
        # Adding a large mean, or storing a point in single precision, moves it by this much.
        stored = np.finfo(points.dtype).eps if points.dtype.kind == "f" else EPS
        rounding = 4 * (max(float(stored), EPS) * np.abs(points, dtype=float) + EPS * np.abs(mean))
        allowed = rounding[:, self.tied] + rounding[:, self.free] @ np.abs(self.weights)
        return np.asarray(~(np.abs(miss) - allowed <= self._thickness).all(axis=1))


def _log_gram_determinant(root: Array, sd: Array) -> float:
    """log det(AᵀA), whose eigenvalues are the non-zero ones of AAᵀ."""
    # With the largest rows first, pivoted QR stays accurate when the units differ widely.
    triangle, _ = linalg.qr(root[np.argsort(-sd)], mode="r", pivoting=True)
    return 2 * float(np.log(np.abs(triangle.diagonal())).sum())
