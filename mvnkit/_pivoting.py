"""The rank and validity of a dense matrix, by pivoted Cholesky on the correlation scale.

The tolerance comes from `_standardized`. A matrix that is plainly definite never gets here:
`_plainly_definite` accepts a dense one, and `_sparse` a sparse one, each by a quicker test.
"""

from dataclasses import dataclass

import numpy as np
from scipy import linalg

from ._arguments import EPS, Array, Indices
from ._labels import called
from ._standardized import NotCovariance, Standardized, rank_tolerance


@dataclass(frozen=True)
class PivotedRoot:
    """``columns @ columns.conj().T == corr[order][:, order]``; `columns` is d×rank and lower."""

    columns: Array
    order: Indices
    #: The share of a variable's variance that was taken for zero.
    tolerance: float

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
    if cov.precision > EPS and root.rank < len(cov.corr):
        return _from_low_precision(cov)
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


def _from_low_precision(cov: Standardized) -> PivotedRoot:
    """Keep all that stands clear of the rounding which the eigenvalues themselves show.

    The tolerance is the most that rounding could do. In single precision that is as much as the
    jitter on a kernel, so it cannot decide.
    """
    values, vectors = linalg.eigh(cov.corr)
    if values[0] < -cov.slack:
        raise _negative_variance(cov, vectors[:, 0])
    zeros = values <= cov.precision / 2
    # Rounding scatters zero eigenvalues to both sides. Many on one side alone are no zeros.
    one_sided = not zeros.any() and np.count_nonzero(values < 4 * cov.precision) >= 6
    noise = 0 if one_sided else min(4 * max(cov.precision, -values[0]), cov.tolerance)
    double = rank_tolerance(len(values))
    kept = (vectors * np.where(values > noise, values, 0)) @ vectors.conj().T
    root = _factor(kept, max(double, noise / len(values) / 100))
    return PivotedRoot(root.columns, root.order, max(double, noise))


def row_norms(rows: Array) -> Array:
    """Return the length of each row, even where its square would underflow or overflow."""
    largest = np.abs(rows).max(axis=1, initial=0.0)
    scaled = rows / np.where(largest > 0, largest, 1)[:, None]
    return np.asarray(largest * np.sqrt(np.einsum("ij,ij->i", scaled, scaled)))


def pivoted_rows(rows: Array, tolerance: float) -> tuple[PivotedRoot, Array]:
    """The same for ``rows @ rows.T``, which is not formed. Also the rotation that was applied."""
    rotation, triangle, order = linalg.qr(rows.T, mode="economic", pivoting=True)
    pivots = triangle.diagonal()
    rank = int((pivots**2 > tolerance).sum())
    signs = np.sign(pivots[:rank])
    root = PivotedRoot(triangle[:rank].T * signs, order.astype(np.intp), tolerance)
    return root, rotation[:, :rank] * signs


def _factor(corr: Array, tolerance: float) -> PivotedRoot:
    pstrf = linalg.get_lapack_funcs("pstrf", (corr,))
    packed, order, rank, _ = pstrf(corr, tol=tolerance, lower=True)
    return PivotedRoot(np.tril(packed[:, :rank]), order.astype(np.intp) - 1, tolerance)


def _negative_variance(cov: Standardized, direction: Array) -> NotCovariance:
    weights = direction / cov.unit
    weights /= weights[np.abs(weights).argmax()]
    variance = (weights.conj() @ cov.matrix @ weights).real
    listed = np.array2string(weights, precision=6, separator=", ", threshold=12, max_line_width=999)
    if cov.names is not None:
        largest = np.sort(np.argsort(-np.abs(direction))[:12])
        listed = f"{{{', '.join(f'{called(cov.names, k)}: {weights[k]:.6g}' for k in largest)}}}"
        listed += " and smaller ones" if len(weights) > len(largest) else ""
    return NotCovariance(
        f"{cov.name} is not positive semidefinite: the combination with weights {listed} "
        f"would have variance {variance:.3g}, which is negative. Check the entries that it uses.",
        weights=weights,
    )
