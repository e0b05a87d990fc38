"""Which variables of a singular covariance are linear in which."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import linalg

from ._arguments import Array, Indices
from ._echelon import echelon
from ._pivoting import pivoted_root
from ._standardized import standardize


@dataclass(frozen=True, eq=False)
class Dependence:
    """``Y[dependent] == weights @ Y[independent]`` for the centred variables Y."""

    independent: Indices
    dependent: Indices
    weights: Array


def dependence(cov: ArrayLike) -> Dependence:
    """Split the variables into a linearly independent set and the rest, keeping earlier ones.

    A variable is dependent when the independent ones before it explain all of its variance,
    to rounding. "Independent" is meant linearly: those variables may well be correlated.

    Parameters
    ----------
    cov : (d, d) array_like
        Positive semidefinite, real or Hermitian.

    Returns
    -------
    independent, dependent : ndarray of int
        Ascending indices.
    weights : (len(dependent), len(independent)) ndarray
        ``(X - mean)[dependent] == weights @ (X - mean)[independent]``.
        A constant variable is dependent, with weights of zero.

    Examples
    --------
    The third variable is the sum of the other two:

    >>> result = dependence([[1, 0, 1], [0, 4, 4], [1, 4, 5]])
    >>> result.independent, result.dependent, result.weights
    (array([0, 1]), array([2]), array([[1., 1.]]))
    """
    standardized = standardize(cov, "cov", complex_ok=True)
    lower, independent = echelon(
        pivoted_root(standardized).rows, variance_tolerance=standardized.tolerance
    )
    dependent = np.setdiff1d(np.arange(len(lower)), independent)
    block, below = lower[np.ix_(independent, independent)], lower[np.ix_(dependent, independent)]
    weights = linalg.solve_triangular(block, below.T, lower=True, trans="T").T
    sd = standardized.sd
    return Dependence(independent, dependent, sd[dependent, None] * weights / sd[independent])
