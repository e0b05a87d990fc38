"""A symmetric matrix on the correlation scale, where rank and validity do not depend on units."""

import math
from dataclasses import dataclass

import numpy as np

from ._arguments import EPS, Array, entry
from ._errors import InputError
from ._labels import Names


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
    names: Names
    matrix: Array
    sd: Array
    corr: Array
    #: The relative rounding error of the entries.
    precision: float

    @property
    def tolerance(self) -> float:
        """A share of a variable's variance this small may be rounding."""
        return rank_tolerance(len(self.matrix), self.precision)

    @property
    def slack(self) -> float:
        """How far below zero an eigenvalue of `corr` may lie and still be put down to rounding."""
        return max(1e-10, 4 * self.tolerance)

    @property
    def unit(self) -> Array:
        """`sd` with 1 for the constant variables, so that one can divide by it."""
        return np.where(self.sd > 0, self.sd, 1.0)


def standardize(matrix: Array, name: str, names: Names, precision: float) -> Standardized:
    """Check all that shows in one or two entries; definiteness is left to the factorization."""
    variances = matrix.diagonal().real
    sd = np.sqrt(np.abs(variances))
    require_symmetric(matrix, name, names, sd, precision)
    _require_possible_variances(matrix, name, names, variances)

    matrix = matrix + (matrix.conj().T - matrix) / 2
    unit = np.where(sd > 0, sd, 1.0)
    corr = matrix / unit[:, None] / unit
    np.fill_diagonal(corr, sd > 0)
    return Standardized(name, names, matrix, sd, corr, precision)


def rank_tolerance(dim: int, precision: float = EPS) -> float:
    """Covers the factorization's own rounding, and that of a low-precision input."""
    return max(4 * (dim + 8) * EPS, 8 * math.sqrt(dim) * precision)


def require_symmetric(matrix: Array, name: str, names: Names, sd: Array, precision: float) -> None:
    # Generous, because a computed inverse is symmetric only to its condition number times eps.
    uneven = np.abs(matrix - matrix.conj().T) > np.outer(precision**0.5 * sd, sd)
    if uneven.any():
        raise asymmetry(matrix, name, names, *map(int, np.argwhere(uneven)[0]))


def asymmetry(matrix: Array, name: str, names: Names, i: int, j: int) -> NotCovariance:
    """`matrix` may be sparse."""
    first, second = (entry(matrix, name, *at, rows=names, names=names) for at in [(i, j), (j, i)])
    if i == j:
        return NotCovariance(f"{name} is not Hermitian: {first} is not real.", pair=(i, i))
    kind = "Hermitian" if np.iscomplexobj(matrix) else "symmetric"
    message = f"{name} is not {kind}: {first} but {second}."
    rows, columns = matrix.nonzero()
    if (rows >= columns).all():
        message += " It is triangular: if it is a factor L, pass L @ L.T."
    elif (rows <= columns).all():
        message += " It is triangular: if it is a factor Q, pass Q.T @ Q."
    return NotCovariance(message, pair=(i, j))


def _require_possible_variances(matrix: Array, name: str, names: Names, variances: Array) -> None:
    def shown(i: int, j: int) -> str:
        return entry(matrix, name, i, j, rows=names, names=names)

    weights = np.zeros(len(matrix), dtype=matrix.dtype)
    if (variances < 0).any():
        i = int(variances.argmin())
        weights[i] = 1
        raise NotCovariance(
            f"{name} is not positive semidefinite: {shown(i, i)} is negative.", weights=weights
        )
    for i in map(int, np.flatnonzero(variances == 0)):
        if matrix[i].any():
            j = int(np.abs(matrix[i]).argmax())
            weights[[i, j]] = -(variances[j] + abs(matrix[i, j])) / np.conj(matrix[i, j]), 1
            raise NotCovariance(
                f"{name} is not positive semidefinite: {shown(i, i)}, "
                f"so its whole row must be 0, but {shown(i, j)}.",
                weights=weights,
            )
