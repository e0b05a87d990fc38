"""From the matrix that the caller has to the form that suits it."""

import math

import numpy as np
from scipy import linalg, sparse
from scipy.linalg import lapack

from .._arguments import Array, Matrix, as_square, as_table, precision_of
from .._cholesky import triangular_root
from .._errors import InputError
from .._fast.threads import repeatable
from .._pivoting import pivoted_root, pivoted_rows
from .._sparse import SparseRoot, as_symmetric, sparse_root
from .._standardized import NotCovariance, rank_tolerance, standardize
from .base import Form
from .definite import DefiniteCovariance
from .precision import DensePrecision, SparsePrecision
from .rooted import DenseCovariance
from .singular import SingularCovariance
from .sparse_covariance import SparseCovariance

#: A sparse matrix that is not clearly definite needs dense pivoting, which we do up to this size.
_MOST_TO_PIVOT = 5000


def from_covariance(cov: Matrix) -> Form:
    if sparse.issparse(cov):
        matrix, root = _factor_sparse(cov, "cov")
        return SparseCovariance(matrix, root) if root else _factor_dense(cov.toarray(), "cov")
    return _factor_dense(cov, "cov")


def from_precision(precision: Matrix) -> Form:
    if sparse.issparse(precision):
        matrix, root = _factor_sparse(precision, "precision")
        if root:
            return SparsePrecision(matrix, root)
        precision = precision.toarray()
    try:
        factored = _factor_dense(precision, "precision")
    except NotCovariance as error:
        raise InputError(str(error).replace("would have variance", "gives xᵀQx =")) from None
    if factored.rank < factored.dim:
        raise InputError(
            f"precision is singular, with rank {factored.rank} of {factored.dim}, so some "
            "combination has infinite variance. Fix one variable for each rank that is missing, by "
            "deleting its row and column."
        )
    return DensePrecision(factored.dense(), factored.factor)


def from_factor(factor: Matrix) -> Form:
    if sparse.issparse(factor) and factor.ndim == 2 and factor.dtype.kind != "c":
        rows = sparse.csr_array(factor, dtype=np.float64)
        if 0 < rows.shape[0] <= rows.shape[1] and np.isfinite(rows.data).all():
            cov = as_symmetric(rows @ rows.T, "factor")
            with repeatable(cov.shape[0] ** 2):
                if root := sparse_root(cov, precision_of(cov)):
                    return SparseCovariance(cov, root)
    rows = as_table(factor, "factor", "a row for each variable")
    return from_rounded_root(rows, 4 * precision_of(factor) * np.linalg.norm(rows, axis=1))


def from_rounded_root(root: Array, rounding: Array) -> Form:
    """`rounding` is the spread that each variable has from rounding alone."""
    least_scale = rounding / rank_tolerance(len(root)) ** 0.5
    return from_root(root, scale=np.maximum(np.linalg.norm(root, axis=1), least_scale))


def from_root(
    root: Array,
    *,
    cov: Array | None = None,
    scale: Array | None = None,
    tolerance: float | None = None,
) -> DenseCovariance:
    """The form of ``root @ root.T``, by rotating the root. Forming the product would lose digits.

    `scale` is the size of what each row was computed from, where there may have been cancellation.
    """
    dim, width = root.shape
    sd = np.linalg.norm(root, axis=1)
    scale, tolerance = sd if scale is None else scale, tolerance or rank_tolerance(dim)
    varies = sd > tolerance**0.5 * scale
    with repeatable(root.size):
        if width >= dim and varies.all():
            lower = _triangle(root)
            if _clearly_definite(lower, scale, tolerance):
                return DefiniteCovariance(lower, cov, scale, tolerance)
        scaled = root / np.where(varies, scale, np.inf)[:, None]
        pivoted, _ = pivoted_rows(scaled, tolerance)
        if pivoted.rank == dim:
            return DefiniteCovariance(_triangle(root), cov, scale, tolerance)
        return SingularCovariance(pivoted, cov, scale, tolerance)


def _triangle(root: Array) -> Array:
    """The Cholesky factor of ``root @ root.T``: if Aᵀ = QR, then AAᵀ = RᵀR."""
    dim = len(root)
    upper = linalg.qr(root.T, mode="r")[0] if np.triu(root, 1).any() else root.T
    lower = upper[:dim].T
    return np.asarray(lower * np.copysign(1, lower.diagonal()))


def _factor_dense(value: Matrix, name: str) -> DenseCovariance:
    matrix = as_square(value, name)
    tolerance = rank_tolerance(len(matrix), precision_of(value))
    with repeatable(matrix.size):
        # Most matrices are plainly fine, and need none of the care below.
        if not np.count_nonzero(matrix != matrix.T):
            lower, failed = lapack.dpotrf(matrix.T, lower=1)
            if not failed and _clearly_definite(lower, sd := matrix.diagonal() ** 0.5, tolerance):
                return DefiniteCovariance(lower, matrix.copy(), sd, tolerance)

        cov = standardize(value, name)
        root = pivoted_root(cov)
        if root.rank == len(matrix):
            return DefiniteCovariance(triangular_root(cov, root), cov.matrix, cov.sd, tolerance)
        return SingularCovariance(root, cov.matrix, cov.sd, tolerance)


def _clearly_definite(lower: Array, sd: Array, tolerance: float) -> bool:
    """Whether the smallest eigenvalue of the correlations is far above the tolerance."""
    # The other eigenvalues add up to less than d, so their product is below e.
    if math.prod((lower.diagonal() / sd).tolist()) ** 2 > 100 * math.e * tolerance:
        return True
    smallest, _ = lapack.dpocon(lower / sd[:, None], 1.0, uplo="L")
    return bool(smallest > 100 * tolerance)


def _factor_sparse(value: Matrix, name: str) -> tuple[Matrix, SparseRoot | None]:
    matrix = as_symmetric(value, name)
    dim = matrix.shape[0]
    with repeatable(dim**2):
        root = sparse_root(matrix, precision_of(value))
    if root is None and dim > _MOST_TO_PIVOT:
        raise InputError(
            f"{name} is not positive definite, which a sparse matrix of more than {_MOST_TO_PIVOT} "
            "variables must be. Check its entries. If it is singular by design, delete the rows "
            "and columns of the variables that the others determine."
        )
    return matrix, root
