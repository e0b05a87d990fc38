"""The rank and validity of a dense matrix, by pivoted Cholesky on the correlation scale.

The tolerance comes from `_standardized`. A matrix that is plainly definite never gets here:
`_forms.build` accepts a dense one, and `_sparse.root` a sparse one, each by a quicker test.
"""

from dataclasses import dataclass

import numpy as np
from scipy import linalg

from ._arguments import Array, Indices
from ._standardized import NotCovariance, Standardized


@dataclass(frozen=True)
class PivotedRoot:
    """``columns @ columns.conj().T == corr[order][:, order]``; `columns` is d×rank and lower."""

    columns: Array
    order: Indices

    @property
    def rank(self) -> int:
        return int(self.columns.shape[1])

    @property
    def rows(self) -> Array:
        """The same root with its rows back in the caller's order."""
        return self.columns[np.argsort(self.order)]


def pivoted_root(cov: Standardized) -> PivotedRoot:
    """Factor the correlations, or raise if no random vector can have them."""
    root = _factor(cov.corr, cov.tolerance)
    rest, tail = root.order[root.rank :], root.columns[root.rank :]
    with np.errstate(over="ignore", invalid="ignore"):
        unexplained = cov.corr[np.ix_(rest, rest)] - tail @ tail.conj().T
    if (np.abs(unexplained) <= cov.slack).all():
        return root

    # Elimination can magnify a harmless error, so the eigenvalues have the last word.
    values, vectors = linalg.eigh(cov.corr)
    if values[0] < -cov.slack:
        raise _negative_variance(cov, vectors[:, 0])
    return _factor((vectors * values.clip(min=0)) @ vectors.conj().T, cov.tolerance)


def pivoted_rows(rows: Array, tolerance: float) -> tuple[PivotedRoot, Array]:
    """The same for ``rows @ rows.T``, which is not formed. Also the rotation that was applied."""
    rotation, triangle, order = linalg.qr(rows.T, mode="economic", pivoting=True)
    pivots = triangle.diagonal()
    rank = int((pivots**2 > tolerance).sum())
    signs = np.sign(pivots[:rank])
    root = PivotedRoot(triangle[:rank].T * signs, order.astype(np.intp))
    return root, rotation[:, :rank] * signs


def _factor(corr: Array, tolerance: float) -> PivotedRoot:
    pstrf = linalg.get_lapack_funcs("pstrf", (corr,))
    packed, order, rank, _ = pstrf(corr, tol=tolerance, lower=True)
    return PivotedRoot(np.tril(packed[:, :rank]), order.astype(np.intp) - 1)


def _negative_variance(cov: Standardized, direction: Array) -> NotCovariance:
    weights = direction / cov.unit
    weights /= weights[np.abs(weights).argmax()]
    variance = (weights.conj() @ cov.matrix @ weights).real
    listed = np.array2string(weights, precision=6, separator=", ", threshold=12, max_line_width=999)
    return NotCovariance(
        f"{cov.name} is not positive semidefinite: the combination with weights {listed} "
        f"would have variance {variance:.3g}, which is negative. Check the entries that it uses.",
        weights=weights,
    )
