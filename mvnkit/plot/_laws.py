"""Figures of a law in two dimensions."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike
from scipy import special

from .._arguments import Array, as_array
from .._cholesky import cholesky
from .._distribution import MultivariateNormal, require_distribution
from .._errors import InputError
from ._canvas import BLUE, ORANGE, axis_labels, flat_axes, solid_axes


def ellipse(
    distribution: MultivariateNormal,
    level: ArrayLike = 0.95,
    *,
    ax: Axes | None = None,
    **style: Any,
) -> Axes:
    """Draw the ellipse that holds the probability `level`, or one for each of several levels.

    For a law of rank one it is the segment that holds that much. `style` goes to `Axes.plot`.
    """
    require_bivariate(distribution)
    distribution = _as_on_the_axes(distribution, ax)
    outlines = _outlines(distribution, level, "level")
    ax = _labelled(flat_axes(ax), distribution)
    defaults: dict[str, Any] = {} if "c" in style else {"color": ORANGE}
    if not distribution.rank:
        defaults["marker"] = "o"
    for outline in outlines:
        ax.plot(*outline.T, **defaults | style)
    return ax


def contours(
    distribution: MultivariateNormal,
    levels: ArrayLike = (0.5, 0.8, 0.95, 0.99),
    *,
    ax: Axes | None = None,
) -> Axes:
    """Draw contours of the density, each labelled with the probability that it encloses."""
    _require_density(distribution)
    distribution = _as_on_the_axes(distribution, ax)
    outlines = _outlines(distribution, levels, "levels")
    ax = _labelled(flat_axes(ax), distribution)
    for position, (level, outline) in enumerate(zip(np.ravel(levels), outlines, strict=True)):
        ax.fill(*outline.T, color=BLUE, alpha=0.15, linewidth=0)
        ax.plot(*outline.T, color=BLUE, linewidth=1)
        # At alternate ends of the long axis, where the contours lie furthest apart.
        standard = (outline - distribution.mean) / np.sqrt(distribution.cov.diagonal())
        along = standard @ [1, np.copysign(1, distribution.cov[0, 1])] * (-1) ** position
        box = {"boxstyle": "round,pad=0.15", "facecolor": "white", "linewidth": 0, "alpha": 0.85}
        x, y = outline[along.argmax()]
        ax.text(x, y, f"{100 * level:g}%", ha="center", va="center", size=9, c="black", bbox=box)
    return ax


def surface(distribution: MultivariateNormal, *, ax: Any = None) -> Any:
    """Draw the density as a surface. `ax` must have ``projection="3d"``."""
    _require_density(distribution)
    # A mesh that follows the contours stays smooth however strong the correlation.
    mesh = np.array([_outline(distribution, radius, 73) for radius in np.linspace(0, 4, 41)])
    ax = _labelled(solid_axes(ax), distribution)
    heights = distribution.pdf(mesh)
    ax.plot_surface(mesh[..., 0], mesh[..., 1], heights, cmap="cividis", rstride=1, cstride=1)
    ax.set_zlabel("density")
    return ax


def require_bivariate(distribution: MultivariateNormal) -> None:
    require_distribution(distribution, "distribution")
    if len(distribution.mean) != 2:
        raise InputError(
            f"distribution must have 2 variables, but it has {len(distribution.mean)}. "
            "Choose two with .marginal([i, j])."
        )


def _require_density(distribution: MultivariateNormal) -> None:
    require_bivariate(distribution)
    if distribution.rank < 2:
        raise InputError("distribution is singular, with no density in the plane. Use ellipse.")


def _outlines(distribution: MultivariateNormal, value: ArrayLike, name: str) -> list[Array]:
    levels = as_array(value, name).ravel()
    if not ((levels > 0) & (levels < 1)).all():
        raise InputError(f"{name} must lie between 0 and 1, as 0.95 does, but it is {value!r}.")
    radii = np.sqrt(special.chdtri(max(distribution.rank, 1), 1 - levels))
    return [_outline(distribution, radius, 241) for radius in radii]


def _outline(distribution: MultivariateNormal, radius: float, count: int) -> Array:
    """The points at Mahalanobis distance `radius`: a circle, carried to μ + Lz."""
    angles = np.linspace(0, 2 * np.pi, count)
    circle = radius * np.column_stack([np.cos(angles), np.sin(angles)])
    return np.asarray(distribution.mean + circle @ cholesky(distribution.cov).T)


def _as_on_the_axes(distribution: MultivariateNormal, ax: Axes | None) -> MultivariateNormal:
    """Swap the variables if the axes already carry their names the other way round."""
    x, y = axis_labels(2, distribution.names)
    if distribution.names and ax and x != y and (ax.get_xlabel(), ax.get_ylabel()) == (y, x):
        return distribution.marginal([1, 0])
    return distribution


def _labelled(ax: Axes, distribution: MultivariateNormal) -> Axes:
    x, y = axis_labels(2, distribution.names)
    ax.set(xlabel=ax.get_xlabel() or x, ylabel=ax.get_ylabel() or y)
    return ax
