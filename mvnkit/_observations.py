"""The arguments of `observe`: the weights, what was seen, and the noise."""

from typing import Any

import numpy as np
from scipy import sparse

from . import _arguments as arguments
from ._arguments import Array, Matrix
from ._errors import InputError
from ._forms import Form, from_covariance
from ._forms.observed import Readings
from ._labels import Names, aligned, first_named, labels_of, row_labels_of, with_rows_aligned
from ._sparse import as_rows


def as_observations(
    A: Matrix, y: Any, noise: Matrix, dim: int, names: Names
) -> tuple[Readings, Array | Form]:
    """Return the readings, with the noise as standard deviations if its covariance is diagonal."""
    weights = (
        as_rows(A, "A", dim) if sparse.issparse(A) else arguments.as_weights(A, "A", dim, names)
    )
    labels = first_named(row_labels_of(A), labels_of(y))
    values = arguments.as_vector(y, "y", weights.shape[0], "A @ X", labels)
    return Readings(weights, values), _as_noise(0 if noise is None else noise, len(values), labels)


def _as_noise(noise: Matrix, count: int, labels: Names) -> Array | Form:
    if not sparse.issparse(noise):
        noise = aligned(noise, "noise", labels, "y")
        noise = with_rows_aligned(noise, "noise", arguments.names_of_square(noise), "its columns")
    matrix = noise if sparse.issparse(noise) else arguments.as_array(noise, "noise")
    if matrix.shape in [(), (1,)]:
        variances = np.full(count, matrix.item())
        if not 0 <= variances[0] < np.inf:
            raise InputError(f"noise must be a variance of 0 or more, but it is {variances[0]}.")
        return np.sqrt(variances)
    if matrix.shape != (count, count):
        hint = " For a list of variances, pass np.diag(noise)." if matrix.ndim == 1 else ""
        raise InputError(
            f"noise must be one variance, or a covariance of shape ({count}, {count}) for the "
            f"{count} rows of A, but its shape is {matrix.shape}.{hint}"
        )
    variances = matrix.diagonal()
    is_diagonal = (matrix != 0).sum() == np.count_nonzero(variances) and variances.dtype.kind != "c"
    if is_diagonal and ((variances >= 0) & (variances < np.inf)).all():
        return np.asarray(np.sqrt(variances, dtype=float))
    return from_covariance(noise, "noise")
