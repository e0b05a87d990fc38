"""Choosing variables by position or by name. An integer is always a position."""

from typing import Any

import numpy as np

from ._arguments import Array, Indices, as_array
from ._errors import InputError
from ._labels import Names, called, labels_of, listed


def as_indices(value: Any, name: str, dim: int, names: Names) -> Indices:
    """Return distinct positions from 0 to dim - 1. Negative ones count from the end."""
    if isinstance(value, slice):
        value = _sliced(value, name, dim, names)
    elif names is not None:
        value = _positions(value, name, names)
    indices = np.atleast_1d(value)
    if indices.size == 0:
        raise InputError(f"{name} must name at least one variable.")
    if indices.ndim != 1 or indices.dtype.kind not in "iu":
        raise InputError(
            f"{name} must name variables by integer position, but it has {indices.flat[0]!s}. "
            "For a mask use np.flatnonzero. Only a law made from pandas objects has names."
        )
    numbers = indices.tolist()
    if min(numbers) < -dim or max(numbers) >= dim:
        outside = next(at for at in numbers if not -dim <= at < dim)
        message = f"{name} names variable {outside}, but they run from 0 to {dim - 1}."
        if names is not None and outside in names:
            message += f" An integer is a position: pass law.names.index({outside})."
        raise InputError(message)
    positions = indices.astype(np.intp) % dim
    if len(set(positions.tolist())) < len(positions):
        repeated = called(names, int(np.bincount(positions).argmax()))
        raise InputError(f"{name} names variable {repeated} more than once.")
    return positions


def as_assignment(value: Any, name: str, dim: int, names: Names) -> tuple[Indices, Array]:
    """Return the keys and values of ``{variable: value}``, which must leave a variable over."""
    if not hasattr(value, "items"):
        raise InputError(f"{name} must map variables to numbers, as {{0: 1.5}} does.")
    pairs = list(value.items())
    if not pairs:
        return np.zeros(0, dtype=np.intp), np.zeros(0)
    keys = [key for key, _ in pairs]
    if names is not None and labels_of(value) is not None and set(keys) <= set(names):
        keys = _places(keys, name, names)  # a Series's index is labels, even if they are integers
    indices = as_indices(keys, name, dim, names)
    numbers = as_array([number for _, number in pairs], name)
    if numbers.ndim != 1:
        raise InputError(f"{name} must give one number for each variable, not an array.")
    if not np.isfinite(numbers).all():
        at = np.isfinite(numbers).argmin()
        raise InputError(
            f"{name}[{called(names, indices[at])}] = {numbers[at]}. Leave out what is not known."
        )
    if len(indices) == dim:
        raise InputError(f"{name} gives all {dim} variables, which leaves none to have a law.")
    return indices, numbers


def _sliced(value: slice, name: str, dim: int, names: Names) -> Indices:
    try:
        return np.arange(dim)[value]
    except TypeError:
        way_out = " List the names instead." if names else ""
        raise InputError(f"A slice in {name} must be of integer positions.{way_out}") from None


def _positions(value: Any, name: str, names: tuple[Any, ...]) -> list[Any]:
    is_one = isinstance(value, str) or not np.iterable(value)
    keys = [value] if is_one or (isinstance(value, tuple) and value in names) else list(value)
    is_name = [not isinstance(key, int | np.integer | np.bool_ | list | np.ndarray) for key in keys]
    places = iter(
        _places([k for k, named in zip(keys, is_name, strict=True) if named], name, names)
    )
    return [next(places) if named else key for key, named in zip(keys, is_name, strict=True)]


def _places(labels: list[Any], name: str, names: tuple[Any, ...]) -> list[int]:
    first = {label: at for at, label in reversed(list(enumerate(names)))}
    last = {label: at for at, label in enumerate(names)}
    if unknown := [label for label in labels if label not in first]:
        raise InputError(f"{name} has {listed(unknown)}, but the variables are {listed(names)}.")
    if shared := [label for label in labels if first[label] != last[label]]:
        raise InputError(
            f"{name} has {listed(shared)}, which names more than one variable. Use its position."
        )
    return [first[label] for label in labels]
