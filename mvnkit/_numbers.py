"""From any array-like to an array of numbers, with nothing lost in silence on the way."""

from collections.abc import Sequence
from itertools import chain
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from ._errors import InputError, require_memory
from ._labels import called, labels_of

Array: TypeAlias = NDArray[Any]

EPS = float(np.finfo(np.float64).eps)
_PLAIN_NUMBERS = {float, int, bool, np.float64}
_DEEPEST = 8


def as_numbers(value: Any, name: str) -> Array:
    """Return an array of any numeric type. It may share the caller's memory."""
    if type(value) is np.ndarray and value.dtype.kind in "biufc":
        return value
    if _has_masked_entries(value):
        raise InputError(f"{name} has masked entries. Fill them in or drop them.")
    if type(value) is not list and sparse.issparse(value):
        require_memory(value.shape, f"{name} as a dense array", "Use a part of it.")
        return np.asarray(value.toarray())
    try:
        array = np.asarray(value)
    except (TypeError, ValueError) as error:
        raise InputError(f"{name} must hold numbers only, in rows of equal length.") from error
    if array.dtype.kind == "O":
        return _from_objects(array, value, name)
    if array.dtype.kind not in "biufc":
        raise InputError(f"{name} must hold numbers, but its type is {array.dtype}.")
    return array


def precision_of(value: Any) -> float:
    """Return the relative rounding error that `value` already carries."""
    if (dtype := getattr(value, "dtype", None)) is not None:
        return _precision_of_type(dtype)
    if hasattr(value, "iloc"):
        return max(map(_precision_of_type, set(value.dtypes)), default=EPS)
    return _precision_of_type(np.asarray(value).dtype)


def _precision_of_type(dtype: Any) -> float:
    if not isinstance(dtype, np.dtype):
        # Other libraries have types of their own, named much as NumPy's are.
        spelled = str(dtype).lower()
        dtype = np.dtype("e" if "float16" in spelled else "f" if "float32" in spelled else "d")
    return float(np.finfo(dtype).eps) if dtype.char in "efF" else EPS


def _has_masked_entries(value: Any) -> bool:
    """NumPy drops the masks of the rows in a list, so each level of nesting is searched."""
    level = [value]
    for _ in range(_DEEPEST):
        kinds = set(map(type, level))
        if kinds <= _PLAIN_NUMBERS:
            break
        if kinds != {list}:
            if any(map(np.ma.is_masked, (x for x in level if isinstance(x, np.ma.MaskedArray)))):
                return True
            level = [x for x in level if isinstance(x, Sequence) and not isinstance(x, str)]
        level = list(chain.from_iterable(level))
    return False


def _from_objects(array: Array, value: Any, name: str) -> Array:
    try:
        return array.astype(np.float64)
    except (TypeError, ValueError):
        pass
    numbers = np.empty(array.shape)
    for at, item in np.ndenumerate(array):
        try:
            numbers[at] = np.nan if type(item).__name__ == "NAType" else item
        except (TypeError, ValueError):
            where = [*map(str, at[:-1]), called(labels_of(value), at[-1])] if at else []
            holder = f"{name}[{', '.join(where)}]" if at else "it"
            raise InputError(
                f"{name} must hold numbers only, in rows of equal length, "
                f"but {holder} is {item!r:.40}."
            ) from None
    return numbers
