"""Figures of draws or data, one point to a row."""

from collections.abc import Sequence
from typing import Any, Literal

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from .._arguments import Array
from .._distribution import MultivariateNormal, require_distribution
from .._errors import InputError
from .._labels import labels_of, matching_order
from ._canvas import BLUE, ORANGE, dots, labelled_points, new_figure, solid_axes
from ._laws import ellipse

_MOST_PAIRED = 12


def scatter_with_marginals(
    points: ArrayLike,
    distribution: MultivariateNormal | None = None,
    *,
    labels: Sequence[str] | None = None,
) -> Figure:
    """Draw n×2 points with a histogram along each axis.

    A `distribution` adds its 95% ellipse and its marginal densities, to compare with.
    """
    rows, names = labelled_points(points, "points", labels, 2, distribution)
    distribution = matched(distribution, points, 2)
    figure = new_figure(4.8, 4.8)
    grid = figure.add_gridspec(2, 2, width_ratios=[4, 1], height_ratios=[1, 4])
    main = figure.add_subplot(grid[1, 0], xlabel=names[0], ylabel=names[1])
    _scatter(main, rows, [0, 1], distribution)
    top, side = (
        figure.add_subplot(grid[0, 0], sharex=main),
        figure.add_subplot(grid[1, 1], sharey=main),
    )
    _histogram(top, rows, 0, distribution, "vertical")
    _histogram(side, rows, 1, distribution, "horizontal")
    top.axis("off")
    side.axis("off")
    return figure


def pairs(
    points: ArrayLike,
    distribution: MultivariateNormal | None = None,
    *,
    labels: Sequence[str] | None = None,
) -> Figure:
    """Draw every two columns against each other, with histograms on the diagonal.

    A `distribution` adds its 95% ellipses and its marginal densities, to compare with.
    """
    rows, names = labelled_points(points, "points", labels, law=distribution)
    dim = rows.shape[1]
    if dim > _MOST_PAIRED:
        raise InputError(
            f"points has {dim} columns, and pairs draws at most {_MOST_PAIRED}. "
            "Choose some, or transpose if the points are its columns."
        )
    distribution = matched(distribution, points, dim)
    figure = new_figure(1.2 + 1.4 * dim, 1.1 + 1.4 * dim)
    axes = figure.subplots(dim, dim, sharex="col", sharey="row", squeeze=False)
    for (k, j), ax in np.ndenumerate(axes):
        if k == j:
            # The row's scale is its variable's, so the histogram gets one of its own.
            own = ax.twinx()
            _histogram(own, rows, k, distribution, "vertical")
            own.axis("off")
        else:
            _scatter(ax, rows, [j, k], distribution)
        ax.set(xlabel=names[j] if k == dim - 1 else "", ylabel=names[k] if j == 0 else "")
        ax.locator_params(nbins=3)
    return figure


def scatter3d(points: ArrayLike, *, labels: Sequence[str] | None = None, ax: Any = None) -> Any:
    """Draw n×3 points. `ax` must have ``projection="3d"``."""
    rows, names = labelled_points(points, "points", labels, 3)
    ax = solid_axes(ax)
    ax.plot(*rows.T, **dots(len(rows)))
    ax.set(xlabel=names[0], ylabel=names[1], zlabel=names[2])
    return ax


def matched(law: MultivariateNormal | None, points: Any, dim: int) -> MultivariateNormal | None:
    """Return the law with its variables in the order of the columns of `points`."""
    if law is None:
        return None
    require_distribution(law, "distribution")
    order = matching_order(law.names, "distribution", labels_of(points), "the points")
    if len(law.mean) != dim:
        raise InputError(
            f"distribution has {len(law.mean)} variables, and the points have {dim}. "
            "Take its marginal."
        )
    return law if order is None else law.marginal(order)


def _scatter(ax: Axes, rows: Array, pair: list[int], law: MultivariateNormal | None) -> None:
    ax.plot(*rows[:, pair].T, **dots(len(rows)))
    if law:
        ellipse(law.marginal(pair), ax=ax)


def _histogram(
    ax: Axes,
    rows: Array,
    column: int,
    law: MultivariateNormal | None,
    orientation: Literal["vertical", "horizontal"],
) -> None:
    bins = int(np.clip(np.sqrt(len(rows)), 5, 40))
    ax.hist(rows[:, column], bins, density=True, color=BLUE, alpha=0.6, orientation=orientation)
    if law and (margin := law.marginal([column])).rank:
        grid = margin.mean + np.sqrt(margin.cov[0]) * np.linspace(-3.5, 3.5, 141)
        curve = grid, margin.pdf(grid[:, None])
        ax.plot(*(curve if orientation == "vertical" else curve[::-1]), color=ORANGE)
