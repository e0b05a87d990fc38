"""``matrix[order][:, order] == unit @ diag(pivots) @ unit.T``, in an order with little fill."""

from functools import cache
from importlib import import_module
from types import ModuleType
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from .._arguments import Array, Indices, Matrix


class Elimination(NamedTuple):
    unit: Matrix
    pivots: Array
    order: Indices


def eliminate(matrix: Matrix) -> Elimination | None:
    """None if a pivot is not positive."""
    cholmod = installed_cholmod()
    return _by_cholmod(matrix, cholmod) if cholmod else _by_superlu(matrix)


@cache
def installed_cholmod() -> ModuleType | None:
    try:
        module = import_module("sksparse.cholmod")
    except ImportError:
        return None
    return module if hasattr(module, "Factor") else None  # version 0.5 has another interface


def _by_cholmod(matrix: Matrix, cholmod: ModuleType) -> Elimination | None:
    try:
        factor = cholmod.cholesky(_with_short_indices(sparse.csc_matrix(matrix)))
        unit = sparse.csc_array(factor.L())
    except cholmod.CholmodNotPositiveDefiniteError:
        return None
    roots = unit.diagonal()
    unit.data /= np.repeat(roots, np.diff(unit.indptr))
    return _if_positive(unit, roots**2, factor.P())


def _by_superlu(matrix: Matrix) -> Elimination | None:
    try:
        factor = splu(
            _with_short_indices(matrix),
            permc_spec="MMD_AT_PLUS_A",
            diag_pivot_thresh=0,
            options={"SymmetricMode": True},
        )
    except RuntimeError as error:
        if "singular" not in str(error):
            raise
        return None
    if (factor.perm_r != factor.perm_c).any():  # it left the diagonal, so it met a zero there
        return None
    return _if_positive(sparse.csc_array(factor.L), factor.U.diagonal(), np.argsort(factor.perm_c))


def _if_positive(unit: Matrix, pivots: Array, order: Indices) -> Elimination | None:
    if not (pivots > 0).all():
        return None
    unit.sum_duplicates()
    return Elimination(_with_short_indices(unit), pivots, np.array(order, dtype=np.intp))


def _with_short_indices(matrix: Matrix) -> Matrix:
    """The solvers take 32-bit indices only."""
    matrix.indices, matrix.indptr = sparse.safely_cast_index_arrays(matrix, np.int32, "the solver")
    return matrix
