"""A symmetric matrix on the correlation scale, where rank and validity do not depend on units."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ._arguments import EPS, Array, as_square, entry, precision_of
from ._errors import InputError


class NotCovariance(InputError):
    """With the evidence: an asymmetric `pair`, or the `weights` of a negative variance."""

    def __init__(
        self, message: str, *, pair: tuple[int, int] | None = None, weights: Array | None = None
    ) -> None:
        super().__init__(message)
        self.pair, self.weights = pair, weights


@dataclass(frozen=True)
class Standardized:
    """``matrix == sd[:, None] * corr * sd``. A constant variable has a zero row in `corr`."""

    name: str
    matrix: Array
    sd: Array
    corr: Array
    #: A share of a variable's variance this small cannot be told from zero.
    tolerance: float

    @property
    def slack(self) -> float:
        """How far below zero an eigenvalue of `corr` may lie and still be put down to rounding."""
        return max(1e-10, 4 * self.tolerance)

    @property
    def unit(self) -> Array:
        """`sd` with 1 for the constant variables, so that one can divide by it."""
        return np.where(self.sd > 0, self.sd, 1.0)


def standardize(value: ArrayLike, name: str, *, complex_ok: bool = False) -> Standardized:
    """Check all that shows in one or two entries; definiteness is left to the factorization."""
    matrix = as_square(value, name, complex_ok=complex_ok)
    precision = precision_of(value)
    variances = matrix.diagonal().real
    sd = np.sqrt(np.abs(variances))
    require_symmetric(matrix, name, sd, precision)
    _require_possible_variances(matrix, name, variances)

    matrix = matrix + (matrix.conj().T - matrix) / 2
    unit = np.where(sd > 0, sd, 1.0)
    corr = matrix / unit[:, None] / unit
    np.fill_diagonal(corr, sd > 0)
    return Standardized(name, matrix, sd, corr, rank_tolerance(len(matrix), precision))


def rank_tolerance(dim: int, precision: float = EPS) -> float:
    """Covers the factorization's own rounding, and that of a low-precision input."""
    return max(4 * (dim + 8) * EPS, 8 * math.sqrt(dim) * precision)


def require_symmetric(matrix: Array, name: str, sd: Array, precision: float) -> None:
    # Generous, because a computed inverse is symmetric only to its condition number times eps.
    uneven = np.abs(matrix - matrix.conj().T) > np.outer(precision**0.5 * sd, sd)
    if uneven.any():
        raise asymmetry(matrix, name, *map(int, np.argwhere(uneven)[0]))


def asymmetry(matrix: Array, name: str, i: int, j: int) -> NotCovariance:
    """`matrix` may be sparse."""
    if i == j:
        message = f"{name} is not Hermitian: {entry(matrix, name, i, i)} is not real."
        return NotCovariance(message, pair=(i, i))
    kind = "Hermitian" if np.iscomplexobj(matrix) else "symmetric"
    message = f"{name} is not {kind}: {entry(matrix, name, i, j)} but {entry(matrix, name, j, i)}."
    rows, columns = matrix.nonzero()
    if (rows >= columns).all():
        message += " It is triangular: if it is a factor L, pass L @ L.T."
    elif (rows <= columns).all():
        message += " It is triangular: if it is a factor Q, pass Q.T @ Q."
    return NotCovariance(message, pair=(i, j))


def _require_possible_variances(matrix: Array, name: str, variances: Array) -> None:
    weights = np.zeros(len(matrix), dtype=matrix.dtype)
    if (variances < 0).any():
        i = int(variances.argmin())
        weights[i] = 1
        raise NotCovariance(
            f"{name} is not positive semidefinite: {entry(matrix, name, i, i)} is negative.",
            weights=weights,
        )
    for i in map(int, np.flatnonzero(variances == 0)):
        if matrix[i].any():
            j = np.flatnonzero(matrix[i])[0]
            weights[[i, j]] = -(variances[j] + abs(matrix[i, j])) / matrix[j, i], 1
            raise NotCovariance(
                f"{name} is not positive semidefinite: {entry(matrix, name, i, i)}, "
                f"so its whole row must be 0, but {entry(matrix, name, i, j)}.",
                weights=weights,
            )
