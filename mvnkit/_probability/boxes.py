"""The probability of a box under X = AZ."""

import numpy as np
from scipy import special
from scipy.sparse.csgraph import connected_components

from .._arguments import EPS, Array
from . import interval
from .plane import integrate_plane
from .region import nearest_point, separate

#: A limit this many standard deviations out is no limit, even for the smallest double.
_UNBOUNDED = 60


class Boxes:
    """The variables are split into groups that are independent, whose probabilities multiply."""

    def __init__(self, root: Array) -> None:
        self._sd = np.linalg.norm(root, axis=1)
        self._rows = root / np.where(self._sd > 0, self._sd, 1)[:, None]
        _, labels = connected_components(np.abs(self._rows @ self._rows.T) > 4 * EPS)
        self._groups = [np.flatnonzero(labels == one) for one in np.unique(labels[self._sd > 0])]

    def probability(self, low: Array, high: Array, rtol: float) -> tuple[float, float]:
        """P(low < X ≤ high), and an estimate of its error."""
        constant = self._sd == 0
        if (low >= high).any() or (low[constant] >= 0).any() or (high[constant] < 0).any():
            return 0.0, 0.0
        total, error = 1.0, 0.0
        share = rtol / max(1, sum(len(group) > 2 for group in self._groups))
        with np.errstate(all="ignore"):  # infinite limits and empty intervals are meant
            low, high = low / self._sd, high / self._sd
            for group in self._groups:
                part, part_error = _connected(self._rows[group], low[group], high[group], share)
                total, error = total * part, total * part_error + error * (part + part_error)
        return min(total, 1.0), error


def _connected(rows: Array, low: Array, high: Array, rtol: float) -> tuple[float, float]:
    if np.exp(interval.log_mass(low, high).min()) == 0:
        return 0.0, 0.0
    low, high = np.where(low < -_UNBOUNDED, -np.inf, low), np.where(high > _UNBOUNDED, np.inf, high)
    bounded = np.isfinite(low) | np.isfinite(high)
    rows, low, high = rows[bounded], low[bounded], high[bounded]
    if not bounded.any():
        return 1.0, 0.0

    stages = separate(rows, low, high, np.zeros(len(rows), dtype=bool))
    if len(stages) == 1:
        total, error = np.exp(interval.log_mass(*stages[0].limits(np.zeros((0, 1)))))[0], 0.0
    elif len(stages) == 2:
        total, error = integrate_plane(*stages)
    else:
        from .space import integrate_space  # scipy.stats takes a while to import

        distance, binding = nearest_point(rows, low, high)
        # A convex region lies beyond the plane through its nearest point.
        ceiling = special.ndtr(-distance) if distance else 1.0
        if ceiling == 0:
            return 0.0, 0.0
        if len(stages) < len(rows):  # only a stage's first row guides the tilting
            stages = separate(rows, low, high, binding)
        total, error = integrate_space(stages, rtol)
        error = min(error, ceiling)
    return float(total), float(error + total * _rounding(total, low, high))


def _rounding(total: float, low: Array, high: Array) -> float:
    """The relative effect of rounding the limits, which grows in a tail and for a thin box."""
    thinness = np.nan_to_num((np.abs(low) + np.abs(high)) / (high - low), nan=1).sum()
    return float(16 * EPS * (thinness - 2 * np.log(max(total, 1e-308))))
