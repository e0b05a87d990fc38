"""Factoring a sparse matrix in an order with little fill, by CHOLMOD or by SciPy's SuperLU."""

import threading
from collections.abc import Callable
from functools import cache
from importlib import import_module
from types import ModuleType
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from .._arguments import Array, Matrix
from .root import ExplicitRoot, SparseRoot, with_short_indices

#: From here on, copying the factor out of CHOLMOD costs more time and memory than it saves.
_LEFT_INSIDE = 50_000


def eliminate(matrix: Matrix) -> SparseRoot | None:
    """Return the root of a CSC matrix, or None if a pivot is not positive."""
    cholmod = installed_cholmod()
    return _by_cholmod(matrix, cholmod) if cholmod else _by_superlu(matrix)


@cache
def installed_cholmod() -> ModuleType | None:
    try:
        module = import_module("sksparse.cholmod")
    except ImportError:
        return None
    return module if hasattr(module, "Factor") else None  # version 0.5 has another interface


class CholmodRoot(SparseRoot):
    """The factor stays inside CHOLMOD, which only solves. With M = RRᵀ, Rᵀ is R⁻¹M and R is MR⁻ᵀ."""

    def __init__(self, matrix: Matrix, factor: Any, pivots: Array) -> None:
        self._matrix, self._factor, self._order = matrix, factor, factor.P()
        self._back = np.empty_like(self._order)
        self._back[self._order] = np.arange(len(pivots))
        self._lock = threading.Lock()  # its solves share one workspace
        self.diagonal = np.sqrt(pivots)[self._back]
        self.log_det = float(np.log(pivots).sum())

    def times(self, rows: Array) -> Array:
        return np.asarray((self._matrix @ self.transposed_solve(rows).T).T)

    def transposed_times(self, rows: Array) -> Array:
        return self.solve((self._matrix @ rows.T).T)

    def solve(self, rows: Array) -> Array:
        return self._solved(self._factor.solve_L, rows.take(self._order, axis=1))

    def transposed_solve(self, rows: Array) -> Array:
        return self._solved(self._factor.solve_Lt, rows).take(self._back, axis=1)

    def explicit(self) -> SparseRoot:
        with self._lock:
            return ExplicitRoot.of_lower(sparse.csc_array(self._factor.L()), self._order)

    def __reduce__(self) -> tuple[Any, ...]:
        """CHOLMOD's memory cannot be pickled, so the receiver factors the matrix again."""
        return _factored_again, (self._matrix,)

    def _solved(self, solver: Callable[..., Array], rows: Array) -> Array:
        columns = np.require(rows.T, np.float64, ["F", "W"])
        with self._lock:
            return solver(columns, use_LDLt_decomposition=False).T


def _factored_again(matrix: Matrix) -> SparseRoot | None:
    return eliminate(matrix.copy())  # it may have arrived in read-only memory


def _by_cholmod(matrix: Matrix, cholmod: ModuleType) -> SparseRoot | None:
    try:
        factor = cholmod.cholesky(with_short_indices(sparse.csc_matrix(matrix)))
    except cholmod.CholmodNotPositiveDefiniteError:
        return None
    pivots = np.array(factor.D())
    if not (pivots > 0).all():
        return None
    root = CholmodRoot(matrix, factor, pivots)
    return root if len(pivots) >= _LEFT_INSIDE else root.explicit()


def _by_superlu(matrix: Matrix) -> SparseRoot | None:
    try:
        factor = splu(
            with_short_indices(matrix),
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
    pivots = factor.U.diagonal()
    if not (pivots > 0).all():
        return None
    return ExplicitRoot(sparse.csc_array(factor.L), np.sqrt(pivots), np.argsort(factor.perm_c))
