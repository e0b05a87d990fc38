"""What several rules share."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from autograder.checking import Mistake, Reply, Wrong

from .mistakes import MISTAKES

Array: TypeAlias = NDArray[Any]
#: Pairs of a mistake's key and the result that it leads to.
Lookalikes: TypeAlias = list[tuple[str, Any]]

NO_MVNKIT: dict[str, list[str]] = {"mvnkit": []}


def first_mistake(recognised: dict[str, Any]) -> Mistake | None:
    """The first mistake whose condition is true."""
    return next((MISTAKES[key] for key, holds in recognised.items() if holds), None)


def lookalike_of(got: Array, lookalikes: Lookalikes, tolerance: float) -> Mistake | None:
    """The mistake that leads to this very result, unless two different ones do."""
    keys = {key for key, value in lookalikes if agree(got, value, tolerance)}
    return MISTAKES[keys.pop()] if len(keys) == 1 else None


def agree(got: ArrayLike, due: ArrayLike, tolerance: float) -> bool:
    """The same shape, and the same entries to a tolerance that is relative for large ones."""
    return np.shape(got) == np.shape(due) and np.allclose(
        got, due, rtol=tolerance, atol=tolerance, equal_nan=True
    )


def require_rows(reply: Reply, n: int, dim: int) -> None:
    """The result is n×dim and finite."""
    shape = reply.value.shape
    if shape != (n, dim):
        mistake = first_mistake(
            {"columns": shape == (dim, n), "squeezed": 1 in (n, dim) and shape in ((n * dim,), ())}
        )
        raise Wrong(f"The result has shape {shape}, not {(n, dim)}.", mistake, shown=reply.shown)
    if not np.isfinite(reply.value).all():
        raise Wrong("The result holds NaN or inf.", shown=reply.shown)


def require_arguments_intact(reply: Reply) -> None:
    if reply.changed_its_arguments:
        raise Wrong("The call changed its input.", MISTAKES["overwritten"], shown=reply.shown)


def printed(array: Array, decimals: int = 5) -> str:
    return np.array2string(array, precision=decimals, suppress_small=True)
