"""A sampler's cloud, against the ellipse that it should fill."""

from itertools import combinations

import numpy as np

from autograder.checking import Picture

from .common import Array
from .scatter import scatter_svg

_RADIUS_95 = 2.4477


def cloud(draws: Array, mean: Array, cov: Array) -> Picture | None:
    """Of the two coordinates that are furthest off."""
    if not (np.abs(draws) < 1e100).all():
        return None
    sd = np.sqrt(cov.diagonal())
    standard = (draws - mean) / sd
    misfit = np.abs(standard.T @ standard / len(draws) - cov / np.outer(sd, sd))
    i, j = max(
        combinations(range(len(sd)), 2),
        key=lambda pair: misfit[np.ix_(pair, pair)].sum(),
    )
    angle = np.linspace(0, 2 * np.pi, 200)
    # A correlation is the cosine of the lag between the ellipse's two coordinates.
    lag = np.arccos(cov[i, j] / sd[i] / sd[j])
    ellipse = mean[[i, j]] + _RADIUS_95 * sd[[i, j]] * np.cos([angle, angle - lag]).T
    return Picture(
        svg=scatter_svg(draws[:, [i, j]], (i, j), ellipse),
        caption="Your draws as dots, and the ellipse that should hold 95% of them.",
    )


def quadrants(draws: Array) -> Picture | None:
    if not (np.abs(draws) < 1e100).all():
        return None
    outline = 3.5 * np.array([[0, 1], [1, 1], [1, 0], [-1, 0], [-1, -1], [0, -1], [0, 1]])
    return Picture(
        svg=scatter_svg(draws, (0, 1), outline),
        caption="Your draws as dots, and the two quadrants where they belong.",
    )
