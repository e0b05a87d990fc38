"""What the figures share: colours, axes and labels."""

from collections.abc import Sequence
from typing import Any

import matplotlib.pyplot as plt
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .._arguments import Array, as_table
from .._distribution import MultivariateNormal
from .._errors import InputError
from .._labels import Names, first_named, labels_of

#: From Matplotlib's tableau-colorblind10 style, which the book uses.
BLUE, ORANGE = "#006BA4", "#FF800E"


def new_figure(width: float, height: float) -> Figure:
    return plt.figure(figsize=(width, height), layout="constrained")


def flat_axes(ax: Axes | None) -> Axes:
    return new_figure(4.6, 4).add_subplot() if ax is None else ax


def solid_axes(ax: Any) -> Any:
    if ax is None:
        ax = new_figure(5, 4.4).add_subplot(projection="3d")
        ax.set_box_aspect(None, zoom=0.88)  # or the z label is cut off
        ax.locator_params(nbins=4)
        ax.tick_params(pad=0)
    elif ax.name != "3d":
        raise InputError("ax must be three-dimensional: make it with projection='3d'.")
    return ax


def axis_labels(count: int, names: Names) -> list[str]:
    """Return the names as plain text, or number the variables if there are none."""
    if names is None:
        return [f"$X_{{{k + 1}}}$" for k in range(count)]
    return [str(name).replace("$", r"\$") for name in names]


def labelled_points(
    points: Any,
    name: str,
    labels: Sequence[str] | None,
    dim: int | None = None,
    law: MultivariateNormal | None = None,
) -> tuple[Array, list[str]]:
    rows = as_table(points, name, "a row for each point")
    if dim and rows.shape[1] != dim:
        raise InputError(
            f"{name} must have {dim} columns, but its shape is {rows.shape}. "
            "Choose some columns, or use pairs."
        )
    own = first_named(labels_of(points), getattr(law, "names", None))
    if labels is None and own is not None and len(own) != rows.shape[1]:
        own = None  # the law does not fit, which the caller goes on to say
    names = axis_labels(rows.shape[1], own) if labels is None else list(labels)
    if len(names) != rows.shape[1]:
        raise InputError(f"labels has {len(names)} entries, for {rows.shape[1]} columns.")
    return rows, names


def dots(count: int) -> dict[str, Any]:
    """Markers that thin out as the points grow many."""
    size, alpha = (5, 0.8) if count < 200 else (2.5, 0.5) if count < 5000 else (1, 0.25)
    style = {"marker": "o", "linestyle": "", "markeredgewidth": 0, "color": BLUE}
    return style | {"markersize": size, "alpha": alpha, "rasterized": count >= 5000}
