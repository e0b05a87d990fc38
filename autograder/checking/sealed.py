"""Typed answers that a check can compare with but a student cannot read.

This stops a glance, not a search: an entry has few enough possible values to try them all.
"""

import hashlib
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray


def seal(value: ArrayLike, decimals: int) -> dict[str, Any]:
    """Return plain data that stands for `value` rounded to `decimals` places."""
    units = _units(value, decimals)
    digests = [_digest(index, unit) for index, unit in enumerate(units.flat)]
    return {"shape": list(units.shape), "decimals": decimals, "digests": digests}


def sealed_mismatches(
    value: NDArray[Any], sealed: dict[str, Any], *, slack: int = 0
) -> NDArray[np.bool_]:
    """Mark the entries that, rounded, miss by more than `slack` in the last place.

    `value` must have the shape ``sealed["shape"]``.
    """
    units = _units(value, sealed["decimals"])
    missed = [
        all(_digest(index, unit + offset) != digest for offset in range(-slack, slack + 1))
        for index, (unit, digest) in enumerate(zip(units.flat, sealed["digests"], strict=True))
    ]
    return np.reshape(missed, units.shape)


def _units(value: ArrayLike, decimals: int) -> NDArray[np.float64]:
    return np.asarray(np.rint(np.asarray(value, dtype=np.float64) * 10**decimals))


def _digest(index: int, unit: float) -> str:
    return hashlib.sha256(f"{index}:{unit:z.0f}".encode()).hexdigest()[:16]
