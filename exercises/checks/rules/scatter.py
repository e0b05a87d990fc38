"""A small scatter plot. Matplotlib would take longer to draw it than all the checks take."""

from typing import Any

import numpy as np

from .common import Array

_POINTS = 1500
_BLUE, _ORANGE = "#0072b2", "#d55e00"
#: The edges of the plot, in a picture of 720 by 600.
_LEFT, _RIGHT, _TOP, _BOTTOM = 130, 690, 20, 500


def scatter_svg(points: Array, columns: tuple[int, int], outline: Array) -> str:
    """Some of the points as dots, and a line through `outline`. Both have two columns."""
    points = points[:: -(-len(points) // _POINTS)]
    everything = np.vstack([points, outline])
    margin = 0.05 * np.ptp(everything, axis=0)
    low, high = everything.min(axis=0) - margin, everything.max(axis=0) + margin

    def placed(values: Array) -> Any:
        shares = (values - low) / (high - low)
        places = shares * [_RIGHT - _LEFT, _TOP - _BOTTOM] + np.array([_LEFT, _BOTTOM])
        return places.round().astype(int).tolist()

    axes, labels = f"M{_LEFT} {_TOP}V{_BOTTOM}H{_RIGHT}", ""
    for tick in _ticks(low[0], high[0]):
        x, _ = placed(np.array([tick, low[1]]))
        axes += f"M{x} {_BOTTOM}v8"
        labels += f'<text x="{x}" y="{_BOTTOM + 36}">{tick:zg}</text>'
    for tick in _ticks(low[1], high[1]):
        _, y = placed(np.array([low[0], tick]))
        axes += f"M{_LEFT} {y}h-8"
        labels += f'<text x="{_LEFT - 14}" y="{y}" dy="9" text-anchor="end">{tick:zg}</text>'
    dots = "".join(f"M{x} {y}h0" for x, y in placed(points))
    line = " ".join(f"{x},{y}" for x, y in placed(outline))
    return f"""<svg xmlns="http://www.w3.org/2000/svg" width="720" height="600"
viewBox="0 0 720 600" font-family="sans-serif" font-size="26" text-anchor="middle"
stroke-linecap="round">
<rect width="720" height="600" fill="white"/>
<path d="{dots}" stroke="{_BLUE}" stroke-width="5" opacity="0.6"/>
<polyline points="{line}" fill="none" stroke="{_ORANGE}" stroke-width="5"/>
<path d="{axes}" fill="none" stroke="black" stroke-width="2"/>{labels}
<text x="{(_LEFT + _RIGHT) / 2}" y="585">column {columns[0]}</text>
<text transform="translate(28 {(_TOP + _BOTTOM) / 2}) rotate(-90)">column {columns[1]}</text>
</svg>"""


def _ticks(low: float, high: float) -> Array:
    """At most five round numbers between the two."""
    steps = 10 ** np.floor(np.log10((high - low) / 5)) * np.array([1, 2, 5, 10, 20])
    step = steps[5 * steps > high - low][0]
    return np.asarray(step * np.arange(np.ceil(low / step), np.floor(high / step) + 1))
