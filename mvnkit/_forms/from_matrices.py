"""From the covariance or precision that the caller has to the form that suits it."""

from collections.abc import Callable

import numpy as np
from scipy import sparse

from .._accepting import accept, accept_unchanged
from .._arguments import EPS, Array, Matrix, as_square, precision_of
from .._cholesky import triangular_root
from .._errors import InputError, warn
from .._fast.threads import one_thread_if_small
from .._plainly_definite import plain_cholesky
from .._sparse import as_symmetric, sparse_root
from .._standardized import NotCovariance
from .base import MOST_MADE_DENSE, Form
from .definite import DefiniteCovariance
from .precision import DensePrecision, SparsePrecision
from .singular import SingularCovariance
from .sparse_covariance import SparseCovariance

_IF_IMPROPER = (
    "An intrinsic model is usually taken to be 0 along such combinations: for that law, pass "
    "cov=np.linalg.pinv(Q, hermitian=True) with Q dense. If only the common level is free, you can "
    "also hold one variable at 0, draw the others, and then subtract from each draw its own mean."
)


def from_covariance(
    cov: Matrix, name: str = "cov", on_repair: Callable[[str], None] = warn
) -> Form:
    if type(cov) is np.ndarray and cov.dtype.char == "d" and cov.ndim == 2:
        # The commonest case is spared every call that it does not need.
        if 0 < len(cov) == cov.shape[1] < 64 and (lower := plain_cholesky(cov)) is not None:
            return DefiniteCovariance(lower, cov.copy())
    elif sparse.issparse(cov):
        if form := _sparse_covariance(cov, name):
            return form
        cov = cov.toarray()
    matrix = as_square(cov, name)
    with one_thread_if_small(len(matrix)):
        if (lower := plain_cholesky(matrix, precision_of(cov))) is not None:
            return DefiniteCovariance(lower, matrix.copy())
        standardized, root, noise = accept(cov, name, on_repair=on_repair)
        if root.rank == len(matrix):
            return DefiniteCovariance(triangular_root(standardized, root), standardized.matrix)
        rows = standardized.sd[:, None] * root.rows
        return SingularCovariance(rows, root.order, standardized.matrix, noise)


def _sparse_covariance(cov: Matrix, name: str) -> Form | None:
    """Return None for a matrix in doubt that is small enough for dense pivoting."""
    matrix = as_symmetric(cov, name)
    is_small = matrix.shape[0] <= MOST_MADE_DENSE
    if root := sparse_root(matrix, precision_of(cov), least=64 * EPS if is_small else 0):
        return SparseCovariance(matrix, root)
    if is_small:
        return None
    raise InputError(
        f"{name} is not positive definite, which a sparse matrix of more than {MOST_MADE_DENSE} "
        "variables must be. Check its entries. If it is singular by design, delete the rows "
        "and columns of the variables that the others determine."
    )


def from_precision(precision: Matrix) -> Form:
    if sparse.issparse(precision):
        if form := _sparse_precision(precision):
            return form
        if precision.shape[0] > MOST_MADE_DENSE:
            raise InputError(
                "precision is not positive definite, as far as its rounding lets one tell. Check "
                "its entries. If it is singular by design, some combinations have infinite "
                f"variance. {_IF_IMPROPER}"
            )
        return _pivoted_precision(precision.toarray())
    matrix, rounding = as_square(precision, "precision"), precision_of(precision)
    with one_thread_if_small(len(matrix)):
        if (lower := plain_cholesky(matrix, rounding)) is not None:
            return DensePrecision(matrix.copy(), lower)
        if rounding == EPS and _is_long_and_thin(matrix):
            return _sparse_precision(sparse.csc_array(matrix)) or _pivoted_precision(precision)
        return _pivoted_precision(precision)


def _is_long_and_thin(matrix: Array) -> bool:
    """A dense test's tolerance grows with the size, and would call a long random walk singular."""
    is_thin = len(matrix) > 200 and np.count_nonzero(matrix) < 30 * len(matrix)
    return bool(is_thin and np.allclose(matrix, matrix.T, rtol=1e-12, atol=0))


def _sparse_precision(precision: Matrix) -> Form | None:
    matrix = as_symmetric(precision, "precision")
    # In a small matrix, a few eps of an eigenvalue are as likely to be rounding as not.
    root = sparse_root(matrix, precision_of(precision), least=64 * EPS * (matrix.shape[0] <= 200))
    return SparsePrecision(matrix, root) if root else None


def _pivoted_precision(precision: Matrix) -> Form:
    try:
        standardized, root, _ = accept_unchanged(precision, "precision")
    except NotCovariance as error:
        raise InputError(str(error).replace("would have variance", "gives xᵀQx =")) from None
    if root.rank < len(standardized.matrix):
        raise InputError(
            f"precision is singular, with rank {root.rank} of {len(standardized.matrix)}, so some "
            f"combinations have infinite variance and there is no such law. {_IF_IMPROPER}"
        )
    return DensePrecision(standardized.matrix, triangular_root(standardized, root))
