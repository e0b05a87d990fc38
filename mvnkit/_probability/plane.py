"""Rank two: the inner integral is known, and the tanh-sinh rule does the outer one."""

import numpy as np

from .._arguments import Array
from . import interval
from .region import Stage

#: Beyond this the normal density is below the smallest double.
_REACH = 39.0


def integrate_plane(first: Stage, second: Stage) -> tuple[float, float]:
    """Return the probability and an estimate of its error."""
    start, end = max(first.low.max(), -_REACH), min(first.high.min(), _REACH)
    if start >= end:
        return 0.0, 0.0
    cuts = np.unique(np.clip(np.r_[start, end, _landmarks(second)], start, end))
    for step in (2.0**-4, 2.0**-5, 2.0**-7):
        t = np.arange(-3.25, 3.25 + step, step)
        share = 1 / (1 + np.exp(-np.pi * np.sinh(t)))
        weights = step * np.pi * np.cosh(t) * share * share[::-1]
        terms = weights * sum(
            _piece_sums(cuts[at : at + 65], share, second) for at in range(0, len(cuts) - 1, 64)
        )
        # Every other node makes the rule of twice the step.
        total, error = terms.sum(), abs(terms.sum() - 2 * terms[::2].sum())
        if error <= 1e-13 * total:
            break
    return float(total), float(error)


def _piece_sums(cuts: Array, share: Array, second: Stage) -> Array:
    widths = np.diff(cuts)
    z = (cuts[:-1, None] + widths[:, None] * share).ravel()
    heights = np.exp(interval.log_density(z) + interval.log_mass(*second.limits(z[None])))
    return np.asarray(widths @ heights.reshape(len(widths), -1))


def _landmarks(second: Stage) -> Array:
    """Where the integrand may peak, step or bend. The rule crowds its nodes at a piece's ends."""
    offsets = np.r_[second.low, second.high]
    slopes = np.tile(second.slopes[:, 0], 2)[np.isfinite(offsets)]
    offsets = offsets[np.isfinite(offsets)]
    peaks = offsets * slopes / (1 + slopes**2)
    steps = np.add.outer([-8, 0, 8], offsets) / slopes
    bends = np.subtract.outer(offsets, offsets) / np.subtract.outer(slopes, slopes)
    marks = np.r_[0, peaks, steps.ravel(), bends.ravel()]
    return np.asarray(marks[np.isfinite(marks)])
