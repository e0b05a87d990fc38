"""A sparse unit triangle solved for many right-hand sides.

Unknowns at one depth of the elimination tree do not depend on each other, so each depth is one
sparse product. A hierarchical model has only a handful of depths.
"""

from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import spsolve_triangular

from .._arguments import Array, Indices, Matrix

#: A depth costs about as much as this many entries do in the general solver.
_ENTRIES_A_DEPTH = 3000
#: Beyond this the copies that the depths need take too much memory.
_MOST_ENTRIES = 10**7


class UnitTriangle:
    """`lower` is in CSC form, with sorted rows and ones on its diagonal."""

    def __init__(self, lower: Matrix) -> None:
        self.lower = lower
        self._steps: dict[bool, list[tuple[Indices, Matrix]]] = {}

    def solve(self, columns: Array, *, transposed: bool) -> Array:
        """``spsolve(lower.T if transposed else lower, columns)``. It may overwrite `columns`."""
        work = self.lower.nnz * columns.shape[1]
        if self._depths is not None and _ENTRIES_A_DEPTH * self._depths.max() < work:
            columns = np.ascontiguousarray(columns)
            for unknowns, known_part in self._steps_for(self._depths, transposed):
                columns[unknowns] -= known_part @ columns
            return columns
        if not self.lower.data.flags.writeable:  # as after joblib has mapped it into a worker
            self.lower = self.lower.copy()
        # The only thing that overwrite_A lets it write is the ones that are there already.
        solved = spsolve_triangular(
            self.lower.T if transposed else self.lower,
            columns,
            lower=not transposed,
            unit_diagonal=True,
            overwrite_A=True,
        )
        return np.asarray(solved)

    @cached_property
    def _depths(self) -> Indices | None:
        if self.lower.nnz > _MOST_ENTRIES:
            return None
        rows, starts, counts = (
            self.lower.indices,
            self.lower.indptr[:-1],
            np.diff(self.lower.indptr),
        )
        # A column's parent is its first row below the diagonal. Each round doubles the reach.
        depths, ancestors = (counts > 1).astype(np.intp), rows[starts + (counts > 1)]
        while depths[ancestors].any():
            depths, ancestors = depths + depths[ancestors], ancestors[ancestors]
        # An entry that cancelled to zero, and was dropped, can leave us with the wrong tree.
        in_order = np.count_nonzero(depths[rows] < np.repeat(depths, counts))
        return depths if in_order == len(rows) - len(depths) else None

    def _steps_for(self, depths: Indices, transposed: bool) -> list[tuple[Indices, Matrix]]:
        if transposed not in self._steps:
            below = self.lower - sparse.eye_array(len(depths), format="csc")
            matrix = sparse.csr_array(below.T if transposed else below)
            levels = np.split(np.argsort(depths, kind="stable"), np.bincount(depths).cumsum()[:-1])
            ordered = levels[1:] if transposed else levels[-2::-1]
            self._steps[transposed] = [(level, matrix[level]) for level in ordered]
        return self._steps[transposed]
