"""What the dense covariances share: they hold their root."""

from functools import cached_property

import numpy as np

from .._arguments import EPS, Array, Matrix
from .._pivoting import row_norms
from .base import Form


def root_tolerance(dim: int, width: int) -> float:
    """Return the share of a standard deviation that rotating a dim×width root can leave behind."""
    return float((16 * (dim + 8) + 4 * width**0.5) * EPS)


class DenseCovariance(Form):
    """`cov` is None if it was not given."""

    def __init__(self, root: Array, cov: Array | None) -> None:
        self.factor, self.cov = root, cov
        self.dim, self.rank = root.shape
        self.width = self.rank

    @cached_property
    def noise(self) -> Array:
        """For each variable, the spread that cannot be told from zero."""
        return root_tolerance(self.dim, self.width) * row_norms(self.factor)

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
