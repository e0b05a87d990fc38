"""The caller's limits of a box."""

from typing import Any

import numpy as np

from .._arguments import Array, Indices, as_points, entry
from .._errors import InputError
from .._labels import Names, first_named, labels_of, row_labels_of, with_rows_aligned

_MOST_VARIABLES = 1000


def as_limits(lower: Any, upper: Any, dim: int, names: Names) -> tuple[Array, Array]:
    """Return two arrays of one shape, (..., dim). A limit that is None is infinite."""
    owner = "upper" if names is None else "the law"
    high = np.full(dim, np.inf) if upper is None else as_points(upper, "upper", dim, names)
    high = high.astype(float, copy=False)
    if lower is None:
        return np.full(high.shape, -np.inf), high
    names = first_named(names, labels_of(upper))
    lower = with_rows_aligned(lower, "lower", row_labels_of(upper), "those of upper")
    low = as_points(lower, "lower", dim, names, owner).astype(float, copy=False)
    if low.shape != high.shape:
        if min(low.ndim, high.ndim) > 1:
            raise InputError(
                f"lower has shape {low.shape} and upper has shape {high.shape}. "
                "They must be the same, or one of them a single point."
            )
        low, high = np.broadcast_arrays(low, high)
    if (low > high).any():
        at = np.argwhere(low > high)[0]
        raise InputError(
            f"lower must not exceed upper, but {entry(low, 'lower', *at, names=names)} "
            f"and {entry(high, 'upper', *at, names=names)}."
        )
    return low, high


def bounded_variables(low: Array, high: Array) -> Indices:
    bounded = np.flatnonzero((low > -np.inf) | (high < np.inf))
    if len(bounded) > _MOST_VARIABLES:
        raise InputError(
            f"upper and lower bound {len(bounded)} variables, and at most {_MOST_VARIABLES} may "
            "have limits. Give the others infinite limits, or use plain draws."
        )
    return bounded
