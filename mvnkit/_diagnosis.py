"""Whether a matrix is a covariance, with the evidence."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from ._accepting import accept
from ._arguments import Array, as_array
from ._dependence import split_variables
from ._errors import InputError
from ._labels import called
from ._standardized import NotCovariance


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
    repairs: list[str] = []
    try:
        standardized, root, _ = accept(matrix, "matrix", complex_ok=True, on_repair=repairs.append)
    except NotCovariance as error:
        return Diagnosis("invalid", str(error), pair=error.pair, weights=error.weights)
    except InputError as error:
        return Diagnosis("invalid", str(error))

    dim, rank = len(standardized.matrix), root.rank
    remark = " That is after a repair of its rounding errors." if repairs else ""
    if rank == dim:
        return Diagnosis("definite", f"every combination has a positive variance.{remark}", rank)
    split = split_variables(root, standardized.sd)
    weights = np.zeros(dim, dtype=standardized.matrix.dtype)
    weights[split.independent] = 0 - split.weights[0].conj()
    weights[split.dependent[0]] = 1
    relation = "linear in the ones before it" if split.weights[0].any() else "constant"
    variable = called(standardized.names, split.dependent[0])
    reason = f"the rank is {rank} of {dim}, and variable {variable} is {relation}.{remark}"
    return Diagnosis("semidefinite", reason, rank, weights=weights)
