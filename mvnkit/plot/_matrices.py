"""The figure of a matrix's pattern."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from matplotlib.ticker import MaxNLocator
from scipy import sparse

from .._arguments import Matrix, as_table
from ._canvas import BLUE, flat_axes

_MOST_CELLS = 200


def sparsity(matrix: Matrix, *, ax: Axes | None = None) -> Axes:
    """Draw where a dense or sparse matrix is not zero.

    A matrix of more than 200 rows is drawn in blocks, each filled if any entry in it is not zero.
    """
    if not sparse.issparse(matrix):
        matrix = as_table(matrix, "matrix", "rows and columns")
    rows, columns = matrix.nonzero()
    height, width = matrix.shape
    step = -(-max(height, width) // _MOST_CELLS)
    filled = np.zeros((-(-height // step), -(-width // step)), dtype=bool)
    filled[rows // step, columns // step] = True

    ax = flat_axes(ax)
    bottom, right = np.array(filled.shape) * step - 0.5
    colours = ListedColormap(["none", BLUE])
    extent = (-0.5, right, bottom, -0.5)
    ax.imshow(filled, colours, vmin=0, vmax=1, extent=extent, interpolation="nearest")
    # The margin keeps the frame off the last row, where a hierarchical model has its ties.
    edge = 0.5 + 0.02 * max(height, width)
    ax.set(xlim=(-edge, width - 1 + edge), ylim=(height - 1 + edge, -edge))
    ax.set_title(f"{len(rows):,} of {height * width:,} entries", size="medium")
    for axis in (ax.xaxis, ax.yaxis):
        axis.set_major_locator(MaxNLocator(4, integer=True))
    return ax
