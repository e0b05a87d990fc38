"""Turning what the caller passed into arrays, or saying what is wrong with it."""

import operator
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._errors import InputError
from ._labels import (
    Names,
    aligned,
    called,
    first_named,
    labels_of,
    row_labels_of,
    with_rows_aligned,
)
from ._numbers import EPS as EPS
from ._numbers import Array as Array
from ._numbers import as_numbers
from ._numbers import precision_of as precision_of

Indices: TypeAlias = NDArray[np.intp]
#: A dense array or any of scipy.sparse's, which have no common type.
Matrix: TypeAlias = Any
Seed: TypeAlias = int | np.random.SeedSequence | np.random.Generator | None


def as_array(value: ArrayLike, name: str, *, complex_ok: bool = False) -> Array:
    """Return `value` in double precision. The result may share the caller's memory."""
    array = as_numbers(value, name)
    if array.dtype.kind != "c":
        return array.astype(np.float64, copy=False)
    if not complex_ok:
        raise InputError(f"{name} must be real, but it is complex.")
    return array.astype(np.complex128, copy=False)


def require_finite(array: Array, name: str, labelled: Any = None) -> None:
    """Refuse a NaN or an infinity. `labelled` is what the array was made from."""
    if np.count_nonzero(np.isfinite(array)) < array.size:  # quicker than all() on a small array
        where = tuple(np.argwhere(~np.isfinite(array))[0])
        found = entry(array, name, *where, rows=row_labels_of(labelled), names=labels_of(labelled))
        missing = " That is a missing value (NaN or NA): fill it in or drop it."
        raise InputError(
            f"{name} must be finite, but {found}.{missing if np.isnan(array[where]) else ''}"
        )


def entry(array: Array, name: str, *index: int, rows: Names = None, names: Names = None) -> str:
    """Return one entry in words, such as ``cov[0, 1] = 0.2``. `names` label the last axis."""
    where = [*(called(rows, at) for at in index[:-1]), called(names, index[-1])]
    return f"{name}[{', '.join(where)}] = {array[index]:.12g}"


def as_vector(value: Any, name: str, length: int, owner: str, names: Names = None) -> Array:
    """Return a new, finite vector with an entry for each variable of `owner`, which has `names`."""
    value = value if names is None else aligned(value, name, names, owner)
    vector = np.array(as_array(value, name), ndmin=1)
    if vector.shape != (length,):
        raise InputError(
            f"{name} must have shape ({length},), one entry for each variable of {owner}, "
            f"but its shape is {np.shape(value)}."
        )
    require_finite(vector, name, value)
    return vector


def names_of_square(value: Any) -> Names:
    """Return the names of the variables of a square matrix, in the order that `as_square` gives."""
    if type(value) is np.ndarray:
        return None
    return first_named(labels_of(value), row_labels_of(value))


def as_square(value: Any, name: str, *, complex_ok: bool = False) -> Array:
    """Return a finite square matrix. A data frame's rows are put in the order of its columns."""
    if (names := names_of_square(value)) is not None:
        value = with_rows_aligned(aligned(value, name, None, name), name, names, "its columns")
    matrix = as_array(value, name, complex_ok=complex_ok)
    if matrix.ndim == 0:
        matrix = matrix.reshape(1, 1)
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1] or matrix.size == 0:
        hint = f" For a list of variances, pass np.diag({name})." if matrix.ndim == 1 else ""
        raise InputError(
            f"{name} must be a square matrix with at least one row, "
            f"but its shape is {matrix.shape}.{hint}"
        )
    require_finite(matrix, name, value)
    return matrix


def as_points(value: Any, name: str, dim: int, names: Names, owner: str = "the law") -> Array:
    """Return points along the last axis, not yet in double precision. Nothing is broadcast."""
    if type(value) is not np.ndarray:
        value = aligned(value, name, names, owner)
    points = as_numbers(value, name)
    if points.dtype.kind == "c":
        raise InputError(f"{name} must be real, but it is complex.")
    if points.ndim == 0:
        points = points.reshape(1)
    if points.shape[-1] != dim:
        raise InputError(
            f"{name} must be one point of shape ({dim},) or rows of shape (n, {dim}), "
            f"but its shape is {np.shape(value)}."
        )
    return points


def as_table(value: Any, name: str, layout: str) -> Array:
    """Return a finite, non-empty matrix. `layout` says what its rows and columns are."""
    value = aligned(value, name, None, name)
    table = as_array(value, name)
    if table.ndim != 2 or table.size == 0:
        raise InputError(f"{name} must be a matrix with {layout}, but its shape is {table.shape}.")
    require_finite(table, name, value)
    return table


def as_weights(value: Matrix, name: str, dim: int, names: Names) -> Array:
    """Return combinations of the `dim` variables `names` as rows. A vector is one combination."""
    value = aligned(value, name, names, "the law")
    weights = np.atleast_2d(as_array(value, name))
    if weights.ndim != 2 or weights.shape[1] != dim or not len(weights):
        raise InputError(
            f"{name} must have {dim} columns, one for each variable, "
            f"but its shape is {np.shape(value)}."
        )
    require_finite(weights, name, value)
    return weights


def as_count(value: int, name: str) -> int:
    try:
        count = operator.index(value)
    except TypeError:
        raise InputError(f"{name} must be an integer, but it is {value!r}.") from None
    if count < 0:
        raise InputError(f"{name} must be 0 or more, but it is {count}.")
    return count


def as_generator(rng: Seed) -> np.random.Generator:
    if type(rng) is np.random.Generator:
        return rng
    try:
        return np.random.default_rng(rng)
    except (TypeError, ValueError) as error:
        raise InputError(
            f"rng must be a NumPy Generator, a seed of 0 or more, or None, but it is {rng!r}."
        ) from error
