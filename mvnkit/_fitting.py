"""The maximum-likelihood law of a sample, from the centred rows and not from their products."""

import math

import numpy as np

from ._arguments import Array
from ._forms import Form, from_root, root_tolerance
from ._pivoting import row_norms


def maximum_likelihood(rows: Array, precision: float) -> tuple[Array, Form]:
    """Return the mean and the covariance. `precision` is the relative rounding of the data."""
    count, dim = rows.shape
    # Measured from the first row, a constant column is exactly zero.
    root = np.subtract(rows.T, rows[0, :, None], order="C")
    offset = root.sum(axis=1) / count
    root -= offset[:, None]
    root /= math.sqrt(count)
    mean, sd = rows[0] + offset, row_norms(root)
    stored = precision * max(1, dim**0.5 / 2) * (np.abs(mean) + 4 * sd)
    return mean, from_root(root, np.maximum(stored, root_tolerance(dim, count) * sd))
