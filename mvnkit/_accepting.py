"""The one way in for a dense covariance: it is accepted, repaired with a warning, or refused."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from ._arguments import EPS, Array, as_square, names_of_square, precision_of
from ._cancellation import without_rounding
from ._errors import warn
from ._pivoting import PivotedRoot, pivoted_root
from ._standardized import NotCovariance, Standardized, standardize


class Accepted(NamedTuple):
    cov: Standardized
    root: PivotedRoot
    #: For each variable, the standard deviation that cannot be told from zero.
    noise: Array


def accept(
    value: Any,
    name: str,
    *,
    complex_ok: bool = False,
    on_repair: Callable[[str], None] = warn,
    repairer: str = "nearest_covariance",
) -> Accepted:
    """Return the matrix on the correlation scale, with its root. A refusal names `repairer`."""
    try:
        return accept_unchanged(value, name, complex_ok=complex_ok)
    except NotCovariance as error:
        matrix = as_square(value, name, complex_ok=complex_ok)
        repair = without_rounding(matrix, precision_of(value))
        if repair is None:
            # A plain asymmetry is a slip to correct, and no case for a repair.
            is_even = np.abs(matrix - matrix.T).max() < 1e-4 * np.abs(matrix).max()
            if (error.pair is None or is_even) and not np.iscomplexobj(matrix):
                error.args = (f"{error} mvnkit.{repairer} gives the nearest matrix that is valid.",)
            raise error from None
    change = np.abs(repair.matrix - matrix).max()
    on_repair(
        f"{name} is symmetric and positive semidefinite only to within rounding. It was repaired, "
        f"which changed no entry by more than {change:.1e}."
    )
    cov = standardize(repair.matrix, name, names_of_square(value), EPS)
    root = pivoted_root(cov)
    return Accepted(cov, root, np.maximum(root.tolerance**0.5 * cov.sd, np.sqrt(repair.noise)))


def accept_unchanged(value: Any, name: str, *, complex_ok: bool = False) -> Accepted:
    """Do the same, but repair nothing."""
    matrix = as_square(value, name, complex_ok=complex_ok)
    cov = standardize(matrix, name, names_of_square(value), precision_of(value))
    root = pivoted_root(cov)
    return Accepted(cov, root, root.tolerance**0.5 * cov.sd)
