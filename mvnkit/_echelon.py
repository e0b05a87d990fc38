"""Rotating any root into a triangular one, with a zero column for each dependent variable.

Running the recurrences on a nearly singular matrix divides rounding errors by rounding errors.
A rotation changes no inner product, so this route is accurate however the variables are ordered.
"""

import numpy as np

from ._arguments import Array, Indices


def echelon(
    rows: Array, *, variance_tolerance: float, covariance_tolerance: float = np.inf
) -> tuple[Array, Indices]:
    """Return a lower-triangular root of ``rows @ rows.conj().T``, and its non-zero columns.

    This is Gram–Schmidt on the rows. A row adds no column when what remains of it has a variance,
    and covariances with the later rows, within the tolerances.
    """
    dim, rank = rows.shape
    basis = np.zeros((rank, rank), dtype=rows.dtype)
    pivots: list[int] = []
    for k, remainder in enumerate(rows):
        if len(pivots) == rank:
            break
        known = basis[: len(pivots)]
        for _ in range(2):  # the second pass removes what rounding left of the first
            remainder = remainder - (known @ remainder.conj()).conj() @ known
        length = np.linalg.norm(remainder)
        if (
            length**2 > variance_tolerance
            or np.abs(rows[k:] @ remainder.conj()).max() > covariance_tolerance
        ):
            basis[len(pivots)] = remainder / length
            pivots.append(k)

    lower = np.zeros((dim, dim), dtype=rows.dtype)
    lower[:, pivots] = rows @ basis[: len(pivots)].conj().T
    np.fill_diagonal(lower, np.abs(lower.diagonal()))
    return np.tril(lower), np.array(pivots, dtype=np.intp)
