"""What the distribution needs from a covariance Σ = AAᵀ, where A is dim×width."""

from abc import ABC, abstractmethod
from collections.abc import Iterator

import numpy as np

from .._arguments import Array, Matrix
from .._errors import require_memory

#: A sparse matrix that is not clearly definite needs dense methods, which we use up to this size.
MOST_MADE_DENSE = 5000


class Form(ABC):
    """`colour` and `whiten` may overwrite their argument."""

    dim: int
    rank: int
    width: int
    #: The log of the product of the non-zero eigenvalues of Σ.
    log_det: float
    is_sparse = False

    @abstractmethod
    def colour(self, normals: Array) -> Array:
        """``normals @ A.T``: standard normal rows become rows with covariance Σ."""

    @abstractmethod
    def whiten(self, deviations: Array) -> Array:
        """Undo `colour`: each row becomes the shortest z with Az equal to it."""

    @abstractmethod
    def project(self, weights: Array) -> Array:
        """``weights @ A``: a root of the covariance of the combinations in its rows."""

    @abstractmethod
    def held(self) -> tuple[str, Matrix]:
        """The matrix that the form can show at no cost, and its name."""

    def off_support(self, points: Array, mean: Array) -> Array:
        """Which rows of `points` the distribution cannot produce."""
        return np.zeros(len(points), dtype=bool)

    def root(self) -> Array:
        """A itself."""
        return self.root_rows(np.arange(self.dim))

    def root_rows(self, indices: Array) -> Array:
        require_memory((len(indices), self.width), "The factor", "Use fewer variables.", copies=4)
        blocks = unit_rows(indices, self.dim)
        return np.vstack([self.project(block) for block in blocks])

    def covariance_times(self, rows: Array) -> Array:
        """``rows @ Σ``"""
        return self.colour(self.project(rows))

    def dense(self) -> Array:
        """Σ itself."""
        cov, done = np.empty((self.dim, self.dim)), 0
        for block in unit_rows(np.arange(self.dim), self.dim):
            rows = slice(done, done := done + len(block))
            cov[rows] = self.covariance_times(block)
            # Rounding differs between the two triangles, so one is copied to the other.
            cov[: rows.start, rows] = cov[rows, : rows.start].T
            cov[rows, rows] = (cov[rows, rows] + cov[rows, rows].T) / 2
        return cov


def unit_rows(indices: Array, dim: int) -> Iterator[Array]:
    """``np.eye(dim)[indices]``, a few rows at a time."""
    step = max(1, 2**20 // max(dim, 1))
    for start in range(0, len(indices), step):
        yield np.equal.outer(indices[start : start + step], np.arange(dim)).astype(float)
