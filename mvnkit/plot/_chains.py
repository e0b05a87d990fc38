"""The figure of a Gibbs chain."""

from collections.abc import Sequence

import numpy as np
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from .._arguments import Array, as_count
from .._distribution import MultivariateNormal
from ._canvas import BLUE, ORANGE, labelled_points, new_figure
from ._laws import ellipse
from ._points import matched

_TRACED = 500


def gibbs_path(
    chain: ArrayLike,
    distribution: MultivariateNormal | None = None,
    *,
    sweeps: int = 30,
    lags: int = 30,
    labels: Sequence[str] | None = None,
) -> Figure:
    """Draw an n×2 chain's first `sweeps`, its trace and its autocorrelation up to `lags`.

    The path moves one coordinate at a time, as `mvnkit.gibbs` does. The trace shows the first 500
    states, and the autocorrelation uses them all. A `distribution` adds its 95% ellipse.
    """
    states, names = labelled_points(chain, "chain", labels, 2, distribution)
    distribution = matched(distribution, chain, 2)
    start = states[: as_count(sweeps, "sweeps") + 1]
    lags = min(as_count(lags, "lags"), len(states) - 1)

    figure = new_figure(5.2, 6.4)
    axes = figure.subplot_mosaic("PP;TA", height_ratios=[2, 1])
    path, trace, memory = axes["P"], axes["T"], axes["A"]
    path.plot(*start.T, "o-", drawstyle="steps-post", color=BLUE, markersize=4, linewidth=0.9)
    path.plot(*start[0], "s", color="black", label="first state")
    path.set(xlabel=names[0], ylabel=names[1])
    if distribution:
        ellipse(distribution, ax=path, label="95%")
    path.legend()

    lines = []
    for values, colour, dashes in zip(states.T, [BLUE, ORANGE], ["-", "--"], strict=True):
        trace.plot(values[:_TRACED], color=colour, linewidth=0.6)
        lines += memory.plot(_autocorrelation(values, lags), dashes, color=colour)
    trace.set(xlabel="sweep", ylabel="value")
    memory.axhline(0, color="grey", linewidth=0.6)
    memory.set(xlabel="lag", ylabel="autocorrelation")
    memory.legend(lines, names)
    return figure


def _autocorrelation(values: Array, lags: int) -> Array:
    centred = values - values.mean()
    products = np.array([centred[lag:] @ centred[: len(centred) - lag] for lag in range(lags + 1)])
    return products / products[0] if products[0] else np.full(lags + 1, np.nan)
