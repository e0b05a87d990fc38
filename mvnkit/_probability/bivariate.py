"""Many rectangles at once for two standard normals, by Owen's T function (Owen, 1956).

The ray from the origin through a quadrant's corner cuts the quadrant, or what lies outside it, into
two wedges. `sine` is √(1 − ρ²), which the caller knows more exactly than ρ would give it.
"""

import math

import numpy as np
from scipy import special

from .._arguments import EPS, Array

#: Beyond this the normal density is below the smallest double.
_REACH = 40.0
#: From this distance on, a wedge is a small difference of Owen's terms, and is integrated instead.
_FAR = 2.5
_NODES, _WEIGHTS = np.polynomial.laguerre.laggauss(32)


def rectangles(low: Array, high: Array, rho: float, sine: float) -> tuple[Array, Array]:
    """Return the log-probability and its relative error, for limits of shape (2, n).

    The error is large, or NaN, where the terms cancel or underflow.
    """
    # Mirrored to the left, the corners have small probabilities, which keep their digits.
    mirrored = low > -high
    if np.count_nonzero(mirrored):
        low, high = np.where(mirrored, -high, low), np.where(mirrored, -low, high)
    rhos = np.where(mirrored[0] == mirrored[1], rho, -rho)
    if np.count_nonzero(low > -np.inf):
        corners = np.array([[high[0], low[0], high[0], low[0]], [high[1], high[1], low[1], low[1]]])
        wholes, parts, errors = _quadrants(corners, rhos, sine)
        signs = np.array([1.0, -1, -1, 1])
        whole, part, error = signs @ wholes, signs @ parts, errors.sum(axis=0)
    else:
        whole, part, error = _quadrants(high, rhos, sine)
    total = whole + part
    logs = np.where(whole == 1, np.log1p(part), np.log(total))
    return logs, np.where(total > 1e-290, error / total, np.inf) + EPS * np.abs(logs)


def _quadrants(corners: Array, rho: Array, sine: float) -> tuple[Array, Array, Array]:
    """Return P(X ≤ h, Y ≤ k) as 0 or 1 plus a part, and its error. `corners` is [h, k]."""
    distances = np.minimum(np.maximum(np.abs(corners), 1e-150), _REACH)
    corners = np.copysign(distances, corners)
    starts = (rho * corners - corners[::-1]) / sine
    wedges, sizes = _wedges(distances, starts)
    parts = np.copysign(wedges, corners)
    # The exponent is rounded, and so is a start, which is a difference divided by the sine.
    reach = distances + np.maximum(starts, 0)
    errors = sizes * (reach * (2 * reach + distances / sine) + 32)
    is_inside = corners > 0
    return is_inside[0] & is_inside[1], -(parts[0] + parts[1]), EPS * (errors[0] + errors[1])


def _wedges(h: Array, start: Array) -> tuple[Array, Array]:
    """Return P(Z₁ > h, Z₂ > Z₁ start / h), and the size of the terms that gave it."""
    half = special.ndtr(-h) / 2
    wedges = half - special.owens_t(h, start / h)
    if np.count_nonzero(far := start > _FAR):
        # It is h/2π ∫ exp(−(h² + u²)/2) / (h² + u²) du from the start on. Put u² = start² + 2y.
        h, start = h[far], start[far]
        squares = (start**2)[:, None] + 2 * _NODES
        integral = (1 / (((h**2)[:, None] + squares) * np.sqrt(squares))) @ _WEIGHTS
        wedges[far] = half[far] = h / (2 * math.pi) * np.exp(-(h**2 + start**2) / 2) * integral
    return wedges, half
