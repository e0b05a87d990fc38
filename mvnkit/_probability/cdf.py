"""From the caller's limits to boxes on the variables that they bound."""

import math
from typing import Any

import numpy as np

from .._arguments import Array
from .._errors import InputError, warn
from .._forms import Form, derived
from .._labels import Names
from . import interval
from .bivariate import rectangles
from .boxes import EXACT, Boxes, rounding_of_limits
from .estimate import CERTAIN
from .limits import as_limits, bounded_variables

_TINY = float(np.finfo(float).tiny)
#: The exponential of this is 0 in double precision.
_UNDERFLOW = -746.0


def probabilities(
    mean: Array, form: Form, names: Names, lower: Any, upper: Any, rtol: float
) -> tuple[Array, Array]:
    """Return the probability of each box and its error, in arrays of the shape of the rows."""
    values, errors = np.exp(_estimates(mean, form, names, lower, upper, rtol, _UNDERFLOW))
    return values, errors


def log_probabilities(
    mean: Array, form: Form, names: Names, lower: Any, upper: Any, rtol: float
) -> tuple[Array, Array]:
    """Return the logarithms, and their errors."""
    logs, log_errors = _estimates(mean, form, names, lower, upper, rtol, -math.inf)
    with np.errstate(all="ignore"):
        errors = -np.log1p(-np.minimum(np.exp(log_errors - logs), 1))
    return logs, np.where(log_errors == -np.inf, 0, errors)


def warn_if_rough(name: str, values: Array, errors: Array, allowed: Array, rtol: float) -> None:
    if np.count_nonzero(is_rough := errors > allowed + _TINY):
        at = is_rough.argmax()
        warn(
            f"{name} reached {values.flat[at]:.6g} ± {errors.flat[at]:.1g}, short of "
            f"rtol = {rtol:g}. Raise rtol, or pass return_error=True to get the errors instead.",
            RuntimeWarning,
        )


@np.errstate(all="ignore")  # infinite limits and empty intervals are meant
def _estimates(
    mean: Array, form: Form, names: Names, lower: Any, upper: Any, rtol: float, least: float
) -> Array:
    """Return the logs of the probabilities and of their errors, along a new first axis."""
    if not (isinstance(rtol, float | np.floating) and 0 < rtol < 1):
        raise InputError(f"rtol must be a number between 0 and 1, but it is {rtol!r}.")
    low, high = as_limits(lower, upper, form.dim, names)
    shape = high.shape[:-1]
    low, high = (low - mean).reshape(-1, form.dim), (high - mean).reshape(-1, form.dim)
    results, is_done = _all_at_once(form, low.T, high.T, min(rtol, EXACT))

    boxes: dict[bytes, Boxes] = {}
    for at in np.flatnonzero(~is_done):
        bounded = bounded_variables(low[at], high[at])
        if np.isnan(low[at]).any() or np.isnan(high[at]).any():
            results[:, at] = np.nan
        elif not len(bounded):
            results[:, at] = CERTAIN
        else:
            if (key := bounded.tobytes()) not in boxes:
                part = form if len(bounded) == form.dim else derived.marginal(form, bounded)
                boxes[key] = Boxes(derived.as_dense(part).factor)
            results[:, at] = boxes[key].probability(
                low[at, bounded], high[at, bounded], rtol, least
            )
    return results.reshape(2, *shape)


def _all_at_once(form: Form, low: Array, high: Array, rtol: float) -> tuple[Array, Array]:
    """Do what a formula can do of the boxes of one or two variables, which are columns here."""
    if not form.rank == form.dim <= 2:
        return np.empty((2, low.shape[1])), np.zeros(low.shape[1], dtype=bool)
    rows = derived.as_dense(form).factor.tolist()
    sd = [[math.hypot(*row)] for row in rows]
    low, high = low / sd, high / sd
    if form.dim == 1:
        logs, errors = interval.log_mass(low[0], high[0]), np.zeros(low.shape[1])
    else:
        (a, b), (c, d) = ([x / length for x in row] for row, [length] in zip(rows, sd, strict=True))
        logs, errors = rectangles(low, high, a * c + b * d, abs(a * d - b * c))
    is_done = (errors <= rtol) & (logs > -np.inf) & (low < high).all(axis=0)
    return np.array([logs, logs + np.log(errors + rounding_of_limits(logs, low, high))]), is_done
