"""Whether a matrix is a covariance, with the evidence."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from ._arguments import Array, as_array
from ._dependence import dependence
from ._errors import InputError
from ._pivoting import pivoted_root
from ._standardized import NotCovariance, standardize


@dataclass(frozen=True, eq=False, repr=False)
class Diagnosis:
    kind: Literal["definite", "semidefinite", "invalid"]
    reason: str
    rank: int | None = None
    pair: tuple[int, int] | None = None
    weights: Array | None = None

    def __repr__(self) -> str:
        return f"{self.kind}: {self.reason}"


def diagnose(matrix: ArrayLike) -> Diagnosis:
    """Say whether `matrix` is a covariance, and why. All of mvnkit decides in the same way.

    Parameters
    ----------
    matrix : array_like
        Real or complex.

    Returns
    -------
    kind : {"definite", "semidefinite", "invalid"}
        "semidefinite" means valid but singular.
    reason : str
    rank : int or None
        None if the matrix is invalid.
    pair : (int, int) or None
        Where the matrix is not symmetric.
    weights : (d,) ndarray or None
        A combination whose variance ``weights.conj() @ matrix @ weights`` is negative, if the
        matrix is invalid for that reason, or zero, if it is semidefinite.

    Examples
    --------
    >>> diagnose([[0.8, 0.2], [0.1, 1.4]])
    invalid: matrix is not symmetric: matrix[0, 1] = 0.2 but matrix[1, 0] = 0.1.
    >>> diagnose([[1, 2], [2, 4]]).weights
    array([-2.,  1.])
    """
    as_array(matrix, "matrix", complex_ok=True)  # what is not numbers at all gets no diagnosis
    try:
        standardized = standardize(matrix, "matrix", complex_ok=True)
        rank = pivoted_root(standardized).rank
    except NotCovariance as error:
        return Diagnosis("invalid", str(error), pair=error.pair, weights=error.weights)
    except InputError as error:
        return Diagnosis("invalid", str(error))

    dim = len(standardized.matrix)
    if rank == dim:
        return Diagnosis("definite", "every combination has a positive variance.", rank)
    split = dependence(matrix)
    weights = np.zeros(dim, dtype=standardized.matrix.dtype)
    weights[split.independent] = 0 - split.weights[0].conj()
    weights[split.dependent[0]] = 1
    relation = "linear in the ones before it" if split.weights[0].any() else "constant"
    reason = f"the rank is {rank} of {dim}, and variable {split.dependent[0]} is {relation}."
    return Diagnosis("semidefinite", reason, rank, weights=weights)
