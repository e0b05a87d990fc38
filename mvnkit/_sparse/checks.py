"""What can be seen to be wrong with a sparse matrix before it is factored."""

import numpy as np
from scipy import sparse

from .._arguments import Matrix, entry, precision_of
from .._errors import InputError
from .._standardized import asymmetry


def as_symmetric(value: Matrix, name: str) -> Matrix:
    """Return a new CSC array in double precision that is exactly symmetric."""
    if value.ndim != 2 or value.shape[0] != value.shape[1] or not value.shape[0]:
        raise InputError(
            f"{name} must be a square matrix with at least one row, but its shape is {value.shape}."
        )
    matrix = _as_finite(value, name, sparse.csc_array)
    gap = matrix.T - matrix
    if gap.nnz:
        entries, sd = gap.tocoo(), np.sqrt(np.abs(matrix.diagonal()))
        allowed = precision_of(value) ** 0.5 * sd[entries.row] * sd[entries.col]
        if (uneven := np.abs(entries.data) > allowed).any():
            at = uneven.argmax()
            raise asymmetry(matrix, name, None, int(entries.row[at]), int(entries.col[at]))
        matrix = sparse.csc_array(matrix / 2 + matrix.T / 2)
    matrix.eliminate_zeros()
    return matrix


def as_rows(value: Matrix, name: str, dim: int) -> Matrix:
    """Return a new CSR array in double precision, of combinations of `dim` variables."""
    if value.ndim > 2 or value.shape[-1] != dim or not value.shape[0]:
        raise InputError(
            f"{name} must have {dim} columns, one for each variable, "
            f"but its shape is {value.shape}."
        )
    return _as_finite(value.reshape(1, dim) if value.ndim == 1 else value, name, sparse.csr_array)


def _as_finite(value: Matrix, name: str, layout: type) -> Matrix:
    if value.dtype.kind == "c":
        raise InputError(f"{name} must be real, but it is complex.")
    matrix = layout(value, dtype=np.float64, copy=True)
    matrix.sum_duplicates()
    if not np.isfinite(matrix.data).all():
        entries = matrix.tocoo()
        at = np.isfinite(entries.data).argmin()
        where = entry(matrix, name, entries.row[at], entries.col[at])
        raise InputError(f"{name} must be finite, but {where}.")
    return matrix
