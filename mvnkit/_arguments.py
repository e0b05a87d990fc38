"""Turning what the caller passed into arrays, or saying what is wrong with it."""

import operator
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import sparse

from ._errors import InputError, require_memory

Array: TypeAlias = NDArray[Any]
Indices: TypeAlias = NDArray[np.intp]
#: A dense array or any of scipy.sparse's, which have no common type.
Matrix: TypeAlias = Any
Seed: TypeAlias = int | np.random.SeedSequence | np.random.Generator | None

EPS = float(np.finfo(np.float64).eps)


def as_array(value: ArrayLike, name: str, *, complex_ok: bool = False) -> Array:
    """Return `value` in double precision. The result may share the caller's memory."""
    array = _as_numbers(value, name)
    if array.dtype.kind != "c":
        return array.astype(np.float64, copy=False)
    if not complex_ok:
        raise InputError(f"{name} must be real, but it is complex.")
    return array.astype(np.complex128, copy=False)


def _as_numbers(value: Any, name: str) -> Array:
    if type(value) is np.ndarray and value.dtype.kind in "biufc":
        return value
    if sparse.issparse(value):
        require_memory(value.shape, f"{name} as a dense array", "Use a part of it.")
        return np.asarray(value.toarray())
    if np.ma.is_masked(value):
        raise InputError(f"{name} has masked entries. Fill them in or drop them.")
    try:
        array = np.asarray(value)
        if array.dtype.kind == "O":
            array = array.astype(np.float64)
    except (TypeError, ValueError) as error:
        raise InputError(f"{name} must hold numbers only, in rows of equal length.") from error
    if array.dtype.kind not in "biufc":
        raise InputError(f"{name} must hold numbers, but its type is {array.dtype}.")
    return array


def precision_of(value: Matrix) -> float:
    """The relative rounding error that `value` already carries."""
    dtype = getattr(value, "dtype", None)
    if not isinstance(dtype, np.dtype):
        dtype = np.asarray(value).dtype
    return float(np.finfo(dtype).eps) if dtype.char in "efF" else EPS


def require_finite(array: Array, name: str) -> None:
    if np.count_nonzero(np.isfinite(array)) < array.size:  # quicker than all() on a small array
        where = np.argwhere(~np.isfinite(array))[0]
        raise InputError(f"{name} must be finite, but {entry(array, name, *where)}.")


def entry(array: Array, name: str, *index: int) -> str:
    """One entry in words, such as ``cov[0, 1] = 0.2``."""
    return f"{name}[{', '.join(map(str, index))}] = {array[index]:.12g}"


def as_vector(value: ArrayLike, name: str, length: int, matrix_name: str) -> Array:
    """Return a new, finite vector with one entry for each row of the matrix `matrix_name`."""
    vector = np.array(as_array(value, name), ndmin=1)
    if vector.shape != (length,):
        raise InputError(
            f"{name} must have shape ({length},), one entry for each variable of {matrix_name}, "
            f"but its shape is {np.shape(value)}."
        )
    require_finite(vector, name)
    return vector


def as_square(value: ArrayLike, name: str, *, complex_ok: bool = False) -> Array:
    matrix = as_array(value, name, complex_ok=complex_ok)
    if matrix.ndim == 0:
        matrix = matrix.reshape(1, 1)
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1] or matrix.size == 0:
        hint = f" For a list of variances, pass np.diag({name})." if matrix.ndim == 1 else ""
        raise InputError(
            f"{name} must be a square matrix with at least one row, "
            f"but its shape is {matrix.shape}.{hint}"
        )
    require_finite(matrix, name)
    return matrix


def as_points(value: ArrayLike, name: str, dim: int) -> Array:
    """Return points along the last axis, not yet in double precision. Nothing is broadcast."""
    points = _as_numbers(value, name)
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


def as_table(value: ArrayLike, name: str, layout: str) -> Array:
    """Return a finite, non-empty matrix. `layout` says what its rows and columns are."""
    table = as_array(value, name)
    if table.ndim != 2 or table.size == 0:
        raise InputError(f"{name} must be a matrix with {layout}, but its shape is {table.shape}.")
    require_finite(table, name)
    return table


def as_indices(value: Any, name: str, dim: int) -> Indices:
    """Return distinct positions from 0 to dim - 1. Negative ones count from the end."""
    indices = np.atleast_1d(np.arange(dim)[value] if isinstance(value, slice) else value)
    if indices.size == 0:
        raise InputError(f"{name} must name at least one variable.")
    if indices.ndim != 1 or indices.dtype.kind not in "iu":
        raise InputError(
            f"{name} must name variables by integer position, but it has {indices.flat[0]!s}. "
            "For a mask use np.flatnonzero, and for a pandas label use Index.get_loc."
        )
    if (outside := (indices < -dim) | (indices >= dim)).any():
        raise InputError(
            f"{name} names variable {indices[outside][0]}, but they run from 0 to {dim - 1}."
        )
    positions = indices.astype(np.intp) % dim
    if (counts := np.bincount(positions)).max() > 1:
        raise InputError(f"{name} names variable {counts.argmax()} more than once.")
    return positions


def as_assignment(value: Any, name: str, dim: int) -> tuple[Indices, Array]:
    """Return the keys and values of ``{index: value}``, which must leave a variable over."""
    if not hasattr(value, "items"):
        raise InputError(f"{name} must map positions to numbers, as {{0: 1.5}} does.")
    pairs = dict(value.items())
    if not pairs:
        return np.zeros(0, dtype=np.intp), np.zeros(0)
    indices = as_indices([key for key, _ in value.items()], name, dim)
    numbers = as_array(list(pairs.values()), name)
    if numbers.ndim != 1:
        raise InputError(f"{name} must give one number for each variable, not an array.")
    if not np.isfinite(numbers).all():
        at = np.isfinite(numbers).argmin()
        raise InputError(f"{name}[{indices[at]}] = {numbers[at]}. Leave out what is not known.")
    if len(indices) == dim:
        raise InputError(f"{name} gives all {dim} variables, which leaves none to have a law.")
    return indices, numbers


def as_weights(value: Matrix, name: str, dim: int) -> Array:
    """Return combinations of `dim` variables as rows. A vector is one combination."""
    weights = as_table(np.atleast_2d(as_array(value, name)), name, "a column for each variable")
    if weights.shape[1] != dim:
        raise InputError(
            f"{name} must have {dim} columns, one for each variable, "
            f"but its shape is {np.shape(value)}."
        )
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
    try:
        return np.random.default_rng(rng)
    except (TypeError, ValueError) as error:
        raise InputError(
            f"rng must be a NumPy Generator, a seed of 0 or more, or None, but it is {rng!r}."
        ) from error
