"""The labels of pandas objects, and matching by them. pandas itself is never imported."""

from collections import Counter
from collections.abc import Hashable, Iterable
from typing import Any, TypeAlias

import numpy as np

from ._errors import InputError

Names: TypeAlias = tuple[Hashable, ...] | None

_MOST_LISTED = 8


def labels_of(value: Any) -> Names:
    """Return the labels along the last axis: a Series's index, or a data frame's columns."""
    if type(value) is np.ndarray:
        return None
    if isinstance(value, list | tuple):
        if not value or not any(hasattr(kind, "to_numpy") for kind in set(map(type, value))):
            return None
        return next(filter(None, map(labels_of, value)), None)
    if _is_series(value):
        return tuple(value.index)
    return tuple(value.columns) if hasattr(value, "columns") else None


def row_labels_of(value: Any) -> Names:
    """Return the index of a data frame."""
    return tuple(value.index) if hasattr(value, "iloc") and value.ndim == 2 else None


def _is_series(value: Any) -> bool:
    return hasattr(value, "iloc") and value.ndim == 1


def aligned(value: Any, name: str, names: Names, owner: str) -> Any:
    """Return `value` with its last axis in the order of `names`, which belong to `owner`.

    Without `names`, the Series in a list are still put in the order of the first.
    """
    if (labels := labels_of(value)) is None:
        return value
    if isinstance(value, list | tuple):
        if names is None:
            names, owner = labels, "the first labelled row"
        return [aligned(row, f"{name}[{k}]", names, owner) for k, row in enumerate(value)]
    if (order := matching_order(labels, name, names, owner)) is None:
        return value
    if hasattr(value, "iloc"):
        return value.take(order, axis=value.ndim - 1)
    return value[[labels[at] for at in order]]


def with_rows_aligned(value: Any, name: str, names: Names, owner: str) -> Any:
    """Return a data frame with its rows in the order of `names`, and anything else as it is."""
    order = matching_order(row_labels_of(value), f"the rows of {name}", names, owner)
    return value if order is None else value.take(order, axis=0)


def matching_order(labels: Names, name: str, names: Names, owner: str) -> list[int] | None:
    """Return where each of `names` stands in `labels`, or None if nothing needs to move."""
    if labels is None or names is None or labels == names:
        return None
    extra, missing = _outside(labels, names), _outside(names, labels)
    if extra or missing:
        # pandas numbers an axis that was given no labels, and such numbers claim nothing.
        if _is_numbering(labels) or _is_numbering(names):
            return None
        parts = [(name, extra), (owner, missing)]
        differences = ", and ".join(f"{listed(own)} only in {who}" for who, own in parts if own)
        raise InputError(
            f"The labels of {name} and of {owner} differ: {differences}. "
            "Select or rename them, or pass a NumPy array to match by position."
        )
    if repeated := _repeated(labels) or _repeated(names):
        raise InputError(
            f"{name} cannot be matched with {owner}, since {listed(repeated)} labels more than "
            "one entry. Rename them, or pass a NumPy array to match by position."
        )
    positions = {label: at for at, label in enumerate(labels)}
    return [positions[each] for each in names]


def first_named(first: Names, second: Names) -> Names:
    """Return the labels of two axes once they are aligned: the first, unless it only numbers."""
    if first is None or (second is not None and _is_numbering(first) and set(first) != set(second)):
        return second
    return first


def selected(names: Names, positions: Iterable[int]) -> Names:
    return None if names is None else tuple(names[at] for at in positions)


def called(names: Names, position: int) -> str:
    """Return what a message calls the variable at `position`."""
    return str(position) if names is None else repr(names[position])


def listed(labels: Iterable[Hashable]) -> str:
    shown = list(map(repr, labels))
    more = f" and {len(shown) - _MOST_LISTED} more" if len(shown) > _MOST_LISTED else ""
    return ", ".join(shown[:_MOST_LISTED]) + more


def _outside(labels: tuple[Hashable, ...], others: tuple[Hashable, ...]) -> list[Hashable]:
    known = set(others)
    return [label for label in labels if label not in known]


def _repeated(labels: tuple[Hashable, ...]) -> list[Hashable]:
    return [label for label, count in Counter(labels).items() if count > 1]


def _is_numbering(labels: tuple[Hashable, ...]) -> bool:
    return all(type(label) is int and label == at for at, label in enumerate(labels))
