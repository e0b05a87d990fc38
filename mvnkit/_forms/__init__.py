"""The forms that a covariance can take. Each is one small class with the operations of `Form`."""

from numpy.typing import ArrayLike

from .._cholesky import triangular_root
from .._pivoting import pivoted_root
from .._standardized import standardize
from .base import Form
from .definite import DefiniteCovariance
from .singular import SingularCovariance

__all__ = ["Form", "from_covariance"]


def from_covariance(cov: ArrayLike) -> Form:
    standardized = standardize(cov, "cov")
    root = pivoted_root(standardized)
    if root.rank == len(standardized.matrix):
        return DefiniteCovariance(standardized.matrix, triangular_root(standardized, root))
    return SingularCovariance(standardized, root)
