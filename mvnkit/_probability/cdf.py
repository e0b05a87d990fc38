"""From the caller's limits to boxes on the variables that they bound."""

import warnings
from functools import cache

import numpy as np
from numpy.typing import ArrayLike

from .._arguments import Array, as_points, entry
from .._errors import InputError
from .._fast.threads import repeatable
from .._forms import Form, derived
from .boxes import Boxes

_MOST_VARIABLES = 1000


def probabilities(
    mean: Array, form: Form, lower: ArrayLike | None, upper: ArrayLike, rtol: float
) -> tuple[Array, Array]:
    """The probability of each box and its error, in arrays of the shape of the rows."""
    if not (isinstance(rtol, float | np.floating) and 0 < rtol < 1):
        raise InputError(f"rtol must be a number between 0 and 1, but it is {rtol!r}.")
    low, high = _limits(lower, upper, form.dim)

    @cache
    def boxes_on(bounded: tuple[int, ...]) -> Boxes:
        if len(bounded) > _MOST_VARIABLES:
            raise InputError(
                f"upper and lower bound {len(bounded)} variables, and cdf takes at most "
                f"{_MOST_VARIABLES}. Give the others infinite limits, or count draws."
            )
        return Boxes(derived.marginal(form, np.array(bounded)).root())

    def one_box(low: Array, high: Array) -> tuple[float, float]:
        if np.isnan(low).any() or np.isnan(high).any():
            return np.nan, np.nan
        bounded = np.flatnonzero((low > -np.inf) | (high < np.inf))
        if not len(bounded):
            return 1.0, 0.0
        return boxes_on(tuple(bounded)).probability(low[bounded], high[bounded], rtol)

    results = np.empty((2, *high.shape[:-1]))
    with repeatable(2**20):
        for at in np.ndindex(high.shape[:-1]):
            results[:, *at] = one_box(low[at] - mean, high[at] - mean)
    return results[0], results[1]


def warn_if_rough(values: Array, errors: Array, rtol: float) -> None:
    if len(rough := np.flatnonzero(errors > rtol * values + np.finfo(float).tiny)):
        warnings.warn(
            f"cdf reached {values.flat[rough[0]]:.6g} ± {errors.flat[rough[0]]:.1g}, short of "
            f"rtol = {rtol:g}. Raise rtol, or pass return_error=True to get the errors instead.",
            RuntimeWarning,
            stacklevel=3,
        )


def _limits(lower: ArrayLike | None, upper: ArrayLike, dim: int) -> tuple[Array, Array]:
    high = as_points(upper, "upper", dim).astype(float)
    low = np.full(dim, -np.inf) if lower is None else as_points(lower, "lower", dim).astype(float)
    if low.shape != high.shape and min(low.ndim, high.ndim) > 1:
        raise InputError(
            f"lower has shape {low.shape} and upper has shape {high.shape}. "
            "They must be the same, or one of them a single point."
        )
    low, high = np.broadcast_arrays(low, high)
    if (low > high).any():
        at = np.argwhere(low > high)[0]
        raise InputError(
            f"lower must not exceed upper, but {entry(low, 'lower', *at)} "
            f"and {entry(high, 'upper', *at)}."
        )
    return low, high
