"""Which variables of a singular covariance are linear in which."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import linalg

from ._accepting import accept
from ._arguments import Array, Indices
from ._echelon import echelon
from ._pivoting import PivotedRoot

#: On the correlation scale. Rounding errors in a variance grow with its square.
_LARGEST_WEIGHT = 3e5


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

    The earliest variables can be so nearly dependent themselves that their weights would only
    magnify rounding, as for close points on a smooth curve. Then those that `pivoted_cholesky`
    chooses are kept instead.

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
    standardized, root, _ = accept(cov, "cov", complex_ok=True)
    return split_variables(root, standardized.sd)


def split_variables(root: PivotedRoot, sd: Array) -> Dependence:
    lower, independent = echelon(root.rows, variance_tolerance=root.tolerance)
    weights = _weights(lower[:, independent], independent)
    if len(independent) < root.rank or not (np.abs(weights) < _LARGEST_WEIGHT).all():
        chosen = root.order[: root.rank]
        independent, weights = np.sort(chosen), _weights(root.rows, chosen)[:, np.argsort(chosen)]
    dependent = np.setdiff1d(np.arange(len(lower)), independent)
    return Dependence(independent, dependent, sd[dependent, None] * weights / sd[independent])


def _weights(rows: Array, chosen: Indices) -> Array:
    """The other rows as combinations of the `chosen` ones, which form a triangle."""
    others = np.delete(rows, chosen, axis=0)
    return np.asarray(linalg.solve_triangular(rows[chosen], others.T, lower=True, trans="T").T)
