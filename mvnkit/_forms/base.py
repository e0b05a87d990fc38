"""What the distribution needs from a covariance Σ = AAᵀ, where A is dim×rank."""

from abc import ABC, abstractmethod

import numpy as np

from .._arguments import Array


class Form(ABC):
    dim: int
    rank: int
    #: The log of the product of the non-zero eigenvalues of Σ.
    log_det: float

    @abstractmethod
    def colour(self, normals: Array) -> Array:
        """Carry n×rank standard normals to n×dim rows with covariance Σ."""

    @abstractmethod
    def whiten(self, deviations: Array) -> Array:
        """Carry n×dim rows with covariance Σ to n×rank standard normals."""

    @abstractmethod
    def dense(self) -> Array:
        """Σ itself."""

    def off_support(self, points: Array, mean: Array) -> Array:
        """Which rows of `points` the distribution cannot produce."""
        return np.zeros(len(points), dtype=bool)
