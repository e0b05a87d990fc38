"""Turning what the caller passed into arrays, or saying what is wrong with it."""

import operator
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array: TypeAlias = NDArray[Any]
Indices: TypeAlias = NDArray[np.intp]
Seed: TypeAlias = int | np.random.SeedSequence | np.random.Generator | None

EPS = float(np.finfo(np.float64).eps)


class InputError(ValueError):
    """An argument that mvnkit cannot use. The message names it and the cause."""


def as_array(value: ArrayLike, name: str, *, complex_ok: bool = False) -> Array:
    """Return `value` in double precision. The result may share the caller's memory."""
    if np.ma.is_masked(value):
        raise InputError(f"{name} has masked entries. Fill them in or drop them.")
    try:
        array = np.asarray(value)
        if array.dtype.kind == "O":
            array = array.astype(np.float64)
    except (TypeError, ValueError) as error:
        raise InputError(f"{name} must hold numbers only, in rows of equal length.") from error
    if array.dtype.kind == "c":
        if not complex_ok:
            raise InputError(f"{name} must be real, but it is complex.")
        return array.astype(np.complex128, copy=False)
    if array.dtype.kind not in "biuf":
        raise InputError(f"{name} must hold numbers, but its type is {array.dtype}.")
    return array.astype(np.float64, copy=False)


def precision_of(value: ArrayLike) -> float:
    """The relative rounding error that `value` already carries."""
    dtype = np.asarray(value).dtype
    return max(float(np.finfo(dtype).eps), EPS) if dtype.kind in "fc" else EPS


def require_finite(array: Array, name: str) -> None:
    if not np.isfinite(array).all():
        where = np.argwhere(~np.isfinite(array))[0]
        raise InputError(f"{name} must be finite, but {entry(array, name, *where)}.")


def entry(array: Array, name: str, *index: int) -> str:
    """One entry in words, such as ``cov[0, 1] = 0.2``."""
    return f"{name}[{', '.join(map(str, index))}] = {array[index]:.12g}"


def as_vector(value: ArrayLike, name: str, length: int, matrix_name: str) -> Array:
    """Return a finite vector with one entry for each row of the matrix `matrix_name`."""
    vector = np.atleast_1d(as_array(value, name))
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
    """Return points along the last axis. Nothing is broadcast."""
    points = np.atleast_1d(as_array(value, name))
    if points.shape[-1] != dim:
        raise InputError(
            f"{name} must be one point of shape ({dim},) or rows of shape (n, {dim}), "
            f"but its shape is {np.shape(value)}."
        )
    return points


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
