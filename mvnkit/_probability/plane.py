"""Rank two: the inner integral is known, and the tanh-sinh rule does the outer one."""

import numpy as np

from .._arguments import Array
from . import interval
from .estimate import IMPOSSIBLE, Estimate
from .region import Stage

#: This far from the peak, the integrand has fallen by more than a double can show.
_REACH = 39.0


def integrate_plane(first: Stage, second: Stage) -> Estimate:
    start, end = first.low.max(), first.high.min()
    if start >= end:
        return IMPOSSIBLE
    marks = np.unique(np.clip(_landmarks(second), start, end))
    probes = np.r_[
        marks, (marks[1:] + marks[:-1]) / 2, np.clip(marks[[0, -1]] + [-1, 1], start, end)
    ]
    # Where two limits cross the height is 0, and the peak may lie just beside that point.
    beside = np.add.outer(marks, [-1e-3, 1e-3]).ravel()
    probes = np.r_[probes, np.clip(beside, start, end)]
    if (heights := _log_heights(probes, second)).max() == -np.inf:
        return IMPOSSIBLE
    peak = probes[heights.argmax()]
    cuts = np.unique(np.clip(np.r_[marks, start, end], peak - _REACH, peak + _REACH))
    for step in (2.0**-4, 2.0**-5, 2.0**-7):
        t = np.arange(-3.25, 3.25 + step, step)
        share = 1 / (1 + np.exp(-np.pi * np.sinh(t)))
        pieces = [
            _piece_logs(cuts[at : at + 65], share, second) for at in range(0, len(cuts) - 1, 64)
        ]
        logs = np.logaddexp.reduce(pieces)
        if (top := logs.max()) == -np.inf:
            return IMPOSSIBLE
        terms = step * np.pi * np.cosh(t) * share * share[::-1] * np.exp(logs - top)
        # Every other node makes the rule of twice the step.
        total, error = terms.sum(), abs(terms.sum() - 2 * terms[::2].sum())
        if error <= 1e-13 * max(1, -top / 100) * total:
            break
    return Estimate.within(float(top + np.log(total)), float(error / total))


def _log_heights(z: Array, second: Stage) -> Array:
    return np.asarray(interval.log_density(z) + interval.log_mass(*second.limits(z[None])))


def _piece_logs(cuts: Array, share: Array, second: Stage) -> Array:
    """Return, for each node, the log of the sum over the pieces of width times height."""
    widths = np.diff(cuts)[:, None]
    z = cuts[:-1, None] + widths * share
    logs = _log_heights(z.ravel(), second).reshape(z.shape) + np.log(widths)
    top = np.nan_to_num(logs.max(), neginf=0)
    return np.asarray(top + np.log(np.exp(logs - top).sum(axis=0)))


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
