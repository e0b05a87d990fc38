"""A dense covariance of rank r < d: r free variables, and the rest linear in them."""

import numpy as np
from scipy import linalg

from .._arguments import EPS, Array
from .._pivoting import PivotedRoot
from .._standardized import Standardized
from .base import Form


class SingularCovariance(Form):
    def __init__(self, cov: Standardized, root: PivotedRoot) -> None:
        self._cov = cov.matrix
        self.dim, self.rank = root.columns.shape
        self._free, self._tied = np.split(root.order, [self.rank])
        self._root = cov.sd[:, None] * root.rows
        self._block = self._root[self._free]
        self._weights = linalg.solve_triangular(
            self._block, self._root[self._tied].T, lower=True, trans="T"
        )
        # A spread this small was taken for zero when the rank was decided.
        self._thickness = 4 * cov.tolerance**0.5 * cov.sd[self._tied]
        self.log_det = _log_gram_determinant(self._root, cov.sd)

    def colour(self, normals: Array) -> Array:
        return np.asarray(normals @ self._root.T)

    def whiten(self, deviations: Array) -> Array:
        free = deviations[:, self._free].T
        return np.asarray(
            linalg.solve_triangular(self._block, free, lower=True, check_finite=False).T
        )

    def dense(self) -> Array:
        return self._cov

    def off_support(self, points: Array, mean: Array) -> Array:
        deviations = points - mean
        miss = deviations[:, self._tied] - deviations[:, self._free] @ self._weights
        # Adding a large mean rounds a draw off the support by this much.
        rounding = 4 * EPS * (np.abs(points) + np.abs(mean))
        allowed = rounding[:, self._tied] + rounding[:, self._free] @ np.abs(self._weights)
        return np.asarray((np.abs(miss) > allowed + self._thickness).any(axis=1))


def _log_gram_determinant(root: Array, sd: Array) -> float:
    """log det(AᵀA), whose eigenvalues are the non-zero ones of AAᵀ."""
    # With the largest rows first, pivoted QR stays accurate when the units differ widely.
    triangle, _ = linalg.qr(root[np.argsort(-sd)], mode="r", pivoting=True)
    return 2 * float(np.log(np.abs(triangle.diagonal())).sum())
