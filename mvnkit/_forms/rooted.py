"""What the two dense covariances share: they hold their root."""

import numpy as np

from .._arguments import Array, Matrix
from .base import Form


class DenseCovariance(Form):
    """A spread below ``sqrt(tolerance) * scale`` is rounding. `cov` is None if it was not given."""

    def __init__(self, root: Array, cov: Array | None, scale: Array, tolerance: float) -> None:
        self.factor, self.cov, self.scale, self.tolerance = root, cov, scale, tolerance
        self.dim, self.rank = root.shape
        self.width = self.rank

    def project(self, weights: Array) -> Array:
        return np.asarray(weights @ self.factor)

    def root_rows(self, indices: Array) -> Array:
        return np.asarray(self.factor[indices])

    def dense(self) -> Array:
        return self.factor @ self.factor.T if self.cov is None else self.cov

    def held(self) -> tuple[str, Matrix]:
        if self.cov is None and self.dim > 100:
            return "factor", self.factor
        return "cov", self.dense()
