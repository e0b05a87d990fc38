"""What one known mistake in the Cholesky recurrences makes of the whole factor."""

from collections.abc import Callable, Iterator
from typing import Any, TypeAlias

import numpy as np

from .rules.common import Array, Lookalikes

#: The sum that is taken off entry (k, j), from the factor so far.
Sum: TypeAlias = Callable[[Array, int, int], Any]
#: The entry, from what the sum leaves, the pivot and the pivot's variance.
Finish: TypeAlias = Callable[[float, float, float], float]
Recurrence: TypeAlias = tuple[Sum, Finish]


def _terms(part: slice) -> Sum:
    return lambda lower, k, j: sum((lower[k, :j] * lower[j, :j]).tolist()[part])


_RIGHT_SUM = _terms(slice(None))
_WRONG_SUMS: list[Sum] = [
    *map(_terms, [slice(0), slice(-1), slice(1, None), slice(1), slice(-1, None)]),
    lambda lower, k, j: lower[k, :j] @ lower[k, :j],
    lambda lower, k, j: lower[j, :j] @ lower[j, :j],
    lambda lower, k, j: lower[max(j - 1, 0), :j] @ lower[max(j - 1, 0), :j],
]
_ROOT: Recurrence = (_RIGHT_SUM, lambda rest, pivot, variance: np.sqrt(rest))
_QUOTIENT: Recurrence = (_RIGHT_SUM, lambda rest, pivot, variance: rest / pivot)
_WRONG_QUOTIENTS: list[tuple[str, Finish]] = [
    ("no division", lambda rest, pivot, variance: rest),
    ("no division", lambda rest, pivot, variance: rest / pivot**2),
    ("no division", lambda rest, pivot, variance: rest / variance),
    ("root off diagonal", lambda rest, pivot, variance: np.sqrt(rest)),
    ("root off diagonal", lambda rest, pivot, variance: np.sqrt(rest) / pivot),
    ("root off diagonal", lambda rest, pivot, variance: np.sqrt(rest / pivot)),
]


class SlippedFactors:
    """Pairs of a mistake's key and its factor. They are worked out only for a wrong answer."""

    def __init__(self, cov: Array) -> None:
        self._cov = cov

    def __iter__(self) -> Iterator[tuple[str, Array]]:
        return iter(self.as_plain_data())

    def as_plain_data(self) -> Lookalikes:
        with np.errstate(all="ignore"):
            return [(key, _factor(self._cov, *steps)) for key, *steps in _slips()]


def _slips() -> Iterator[tuple[str, Recurrence, Recurrence]]:
    """Each has a recurrence for the diagonal, and one for below it."""
    yield "no root", (_RIGHT_SUM, lambda rest, pivot, variance: rest), _QUOTIENT
    yield "no squares", (lambda lower, k, j: lower[k, :k].sum(), _ROOT[1]), _QUOTIENT
    yield "no squares", (lambda lower, k, j: lower[k, :k].sum() ** 2, _ROOT[1]), _QUOTIENT
    for key, finish in _WRONG_QUOTIENTS:
        yield key, _ROOT, (_RIGHT_SUM, finish)
    for total in _WRONG_SUMS:
        yield "wrong sum", (total, _ROOT[1]), _QUOTIENT
        yield "wrong sum", _ROOT, (total, _QUOTIENT[1])
        yield "wrong sum", (total, _ROOT[1]), (total, _QUOTIENT[1])


def _factor(cov: Array, diagonal: Recurrence, below: Recurrence) -> Array:
    lower = np.zeros(cov.shape)
    for k in range(len(cov)):
        for j in range(k + 1):
            total, finish = diagonal if j == k else below
            lower[k, j] = finish(cov[k, j] - total(lower, k, j), lower[j, j], cov[j, j])
    return lower
