"""Many Gibbs sweeps at once. Each function returns `advance(state, noise)`, which equals:

for row in noise:
    state = solve(tril(Q), row - triu(Q, 1) @ state)
    yield state
"""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np
from scipy import linalg, sparse
from scipy.linalg import blas
from scipy.sparse.linalg import splu

from .._arguments import Array, Matrix

Advance: TypeAlias = Callable[[Array, Array], Array]


def dense_sweeps(precision: Array) -> Advance:
    """Strung end to end, each number of the chain depends on the d - 1 before it.

    So a run of sweeps is one banded triangular system, which BLAS solves in a single call.
    """
    dim, diagonal = len(precision), precision.diagonal()
    sweeps = max(1, 2**15 // dim**2)
    later = np.add.outer(np.arange(dim), np.arange(dim)) % dim
    band = np.tile(np.take_along_axis(precision / diagonal, later, axis=1), (sweeps, 1)).T
    upper, scale = np.triu(precision, 1), np.tile(1 / diagonal, sweeps)

    def advance(state: Array, noise: Array) -> Array:
        for start in range(0, len(noise), sweeps):
            run = noise[start : start + sweeps].reshape(-1)
            run[:dim] -= upper @ state
            run *= scale[: len(run)]
            run[:] = blas.dtbsv(dim - 1, band[:, : len(run)], run, lower=1, diag=1, overwrite_x=1)
            state = run[-dim:]
        return noise

    return advance


def sparse_sweeps(precision: Matrix) -> Advance:
    # Factoring a triangle adds no entry, and gives a solver with little overhead for each call.
    lower = splu(sparse.tril(precision, format="csc"), permc_spec="NATURAL", diag_pivot_thresh=0)
    upper = sparse.triu(precision, 1, format="csr")

    def advance(state: Array, noise: Array) -> Array:
        for row in noise:
            state = row[:] = lower.solve(row - upper @ state)
        return noise

    return advance


def streamed_sweeps(rows_of: Callable[[slice], Array], panels: list[slice]) -> Advance:
    """For a precision that is too large to hold: its rows are computed as they are needed."""

    def advance(state: Array, noise: Array) -> Array:
        state = state.copy()
        for row in noise:
            for panel in panels:
                rows = rows_of(panel)
                residual = row[panel] - rows @ state
                state[panel] += linalg.solve_triangular(rows[:, panel], residual, lower=True)
            row[:] = state
        return noise

    return advance
