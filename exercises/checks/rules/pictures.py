"""A sampler's cloud, against the ellipse that it should fill."""

import base64
import io
import threading
from itertools import combinations

import numpy as np

from autograder.checking import Picture

from .common import Array

_POINTS = 1500
_RADIUS_95 = 2.4477
_BLUE, _ORANGE = "#0072b2", "#d55e00"
# The grader judges in several threads, and Matplotlib's style and fonts are shared.
_LOCK = threading.Lock()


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
        _png(draws[:, [i, j]], (i, j), ellipse),
        "Your draws as dots, and the ellipse that should hold 95% of them.",
    )


def quadrants(draws: Array) -> Picture | None:
    if not (np.abs(draws) < 1e100).all():
        return None
    outline = 3.5 * np.array([[0, 1], [1, 1], [1, 0], [-1, 0], [-1, -1], [0, -1], [0, 1]])
    return Picture(
        _png(draws, (0, 1), outline), "Your draws as dots, and the two quadrants where they belong."
    )


def _png(points: Array, columns: tuple[int, int], outline: Array) -> str:
    # Imported late, since a right answer needs no picture.
    from matplotlib import style
    from matplotlib.figure import Figure

    content = io.BytesIO()
    with _LOCK, style.context("default"):
        figure = Figure(figsize=(3.6, 3), dpi=150)
        ax = figure.add_axes((0.18, 0.16, 0.79, 0.81))
        ax.plot(*points[:: -(-len(points) // _POINTS)].T, ".", color=_BLUE, ms=2.5, alpha=0.45)
        ax.plot(*outline.T, color=_ORANGE, linewidth=2)
        ax.set(xlabel=f"column {columns[0]}", ylabel=f"column {columns[1]}")
        ax.spines[["top", "right"]].set_visible(False)
        figure.savefig(content, format="png")
    return base64.b64encode(content.getvalue()).decode("ascii")
