"""The covariance of a marginal, of a linear map and of a conditional."""

import numpy as np
from scipy import linalg, sparse

from .._arguments import EPS, Array, Indices, Matrix
from .._errors import InputError, require_memory
from .._pivoting import pivoted_rows, row_norms
from .._plainly_definite import plain_cholesky
from .._sparse import sparse_root
from .base import Form
from .conditioned import ConditionedCovariance
from .constrained import Constrained
from .definite import DefiniteCovariance
from .from_matrices import from_precision
from .from_roots import as_triangle, from_independent_rows, from_root
from .precision import Precision
from .rooted import DenseCovariance
from .sparse_covariance import SparseCovariance

#: Weights are often computed, as a hat matrix is, and then carry an error of about this share.
_ROUNDING_OF_WEIGHTS = 1e-11


def marginal(form: Form, kept: Indices) -> Form:
    """Keep some rows of the root, which is a block of the covariance."""
    cov = None
    if isinstance(form, SparseCovariance):
        block = sparse.csc_array(form.cov[:, kept][kept])
        if root := sparse_root(block, EPS):
            return SparseCovariance(block, root)
    elif isinstance(form, DenseCovariance) and form.cov is not None:
        cov = form.cov.take(kept, axis=0).take(kept, axis=1)
        if form.rank == form.dim and (lower := plain_cholesky(cov)) is not None:
            return DefiniteCovariance(lower, cov)
    return _of_rows(form, kept, cov)


def _of_rows(form: Form, kept: Indices, cov: Array | None = None) -> DenseCovariance:
    rows = form.root_rows(kept)
    if form.rank == form.dim:
        return as_triangle(rows) or from_independent_rows(rows, cov=cov)
    return from_root(rows, _noise_of(form, kept), cov=cov)


def _noise_of(form: Form, kept: Indices) -> Array:
    if isinstance(form, DenseCovariance):
        return np.asarray(form.noise[kept])
    assert isinstance(form, Constrained)
    return _ROUNDING_OF_WEIGHTS * row_norms(form.free.root_rows(kept))


def root_of(form: Form, kept: Indices) -> Array:
    """Return those rows of the root, with exact zeros for the variables that are constant."""
    rows = form.root_rows(kept)
    if form.rank == form.dim:
        return rows
    return np.where((row_norms(rows) > _noise_of(form, kept))[:, None], rows, 0)


def as_dense(form: Form) -> DenseCovariance:
    """Return the same law in a form that holds its root."""
    return form if isinstance(form, DenseCovariance) else _of_rows(form, np.arange(form.dim))


def affine(form: Form, weights: Array) -> Form:
    """WX has the root WA."""
    require_memory((len(weights), form.width), "The factor", "Use fewer rows of A.", copies=4)
    root = form.project(weights)
    if keeps_full_rank(form, weights):
        return as_triangle(root) or from_independent_rows(root)
    result = from_root(root, noise_of_combinations(form, weights, root))
    if isinstance(form, DenseCovariance) and result.rank < result.dim:
        result.noise = _carried_noise(form, weights, result)
    return result


def keeps_full_rank(form: Form, weights: Array) -> bool:
    """WX has full rank if W has, however nearly dependent the variables of a definite X are."""
    if not isinstance(form, DenseCovariance) or not len(weights) <= form.rank == form.dim:
        return False
    return any(
        (as_triangle(rows) or from_root(rows, _ROUNDING_OF_WEIGHTS * row_norms(rows))).rank
        == len(weights)
        for rows in (weights * row_norms(form.factor), weights)
    )


def noise_of_combinations(form: Form, weights: Array, root: Array) -> Array:
    """Return the spread that rounding can give each of the combinations, whose root is `root`."""
    if isinstance(form, DenseCovariance):
        sd = row_norms(form.factor)
        noise = np.where(sd > 0, np.maximum(form.noise, _ROUNDING_OF_WEIGHTS * sd), 0)
        return row_norms(weights * noise)
    uncancelled = form.free.project(weights) if isinstance(form, Constrained) else root
    return _ROUNDING_OF_WEIGHTS * row_norms(uncancelled)


def _carried_noise(form: DenseCovariance, weights: Array, result: DenseCovariance) -> Array:
    """Its share of a spread must not compound over a filter's steps, or it would eat the rank."""
    before, after = row_norms(form.factor), row_norms(result.factor)
    share = (form.noise[before > 0] / before[before > 0]).max(initial=_ROUNDING_OF_WEIGHTS)
    of_constants = np.maximum(result.noise, row_norms(weights * form.noise))
    return np.where(after > 0, np.minimum(result.noise, share * after), of_constants)


def is_possible(form: Form, given: Indices, values: Array, mean: Array) -> bool:
    """Return whether the variables `given`, whose mean is `mean`, can have these values at once."""
    return form.rank == form.dim or not marginal(form, given).off_support(values[None], mean)[0]


def conditional(form: Form, given: Indices, deviations: Array) -> tuple[Array, Form]:
    """Return the shift in the mean of the other variables, and their covariance."""
    rest = np.delete(np.arange(form.dim), given)
    if isinstance(form, Precision):
        return _from_precision(form.precision, given, rest, deviations)
    if isinstance(form, ConditionedCovariance):
        # What was given before is in the mean already.
        deviations = np.r_[np.zeros(len(form.given)), deviations]
        return _from_sparse(form.joint, np.r_[form.given, form.rest[given]], deviations)
    if isinstance(form, SparseCovariance):
        return _from_sparse(form, given, deviations)
    if form.rank == form.dim:
        return _from_triangle(as_dense(form), given, rest, deviations)
    return _from_singular(as_dense(form), given, rest, deviations)


def _from_triangle(
    form: DenseCovariance, given: Indices, rest: Indices, deviations: Array
) -> tuple[Array, Form]:
    """With the given variables first in X = LZ, they fix the first entries of Z."""
    reordered, count = from_independent_rows(form.factor[np.r_[given, rest]]), len(given)
    if reordered.rank < form.dim:
        return _from_singular(form, given, rest, deviations)
    lower = reordered.factor
    z = linalg.solve_triangular(lower[:count, :count], deviations, lower=True, check_finite=False)
    return lower[count:, :count] @ z, DefiniteCovariance(lower[count:, count:].copy(), None)


def _from_singular(
    form: DenseCovariance, given: Indices, rest: Indices, deviations: Array
) -> tuple[Array, Form]:
    z, known, _ = fix_normals(form.root_rows(given), form.noise[given], deviations)
    root = form.root_rows(rest)
    return root @ z, from_root(root @ complement(known), form.noise[rest])


def fix_normals(rows: Array, noise: Array, values: Array) -> tuple[Array, Array, Indices]:
    """Solve ``rows @ z == values``, which fixes Z in some directions and leaves the others be.

    Return the shortest solution, those directions as columns, and the rows that were needed.
    """
    unit = np.where(row_norms(rows) > noise, noise, np.inf)
    # With the largest columns first, a small one is not lost in their rounding.
    scaled = rows / unit[:, None]
    by_size = np.argsort(-np.abs(scaled).max(axis=0), kind="stable")
    seen, known = pivoted_rows(scaled[:, by_size], 1.0)
    known = known[np.argsort(by_size)]
    needed = seen.order[: seen.rank]
    steps = linalg.solve_triangular(seen.columns[: seen.rank], (values / unit)[needed], lower=True)
    return known @ steps, known, needed


def complement(directions: Array) -> Array:
    """Return orthonormal columns that span all that is at right angles to `directions`."""
    return np.asarray(linalg.qr(directions)[0][:, directions.shape[1] :])


def _from_precision(
    precision: Matrix, given: Indices, rest: Indices, deviations: Array
) -> tuple[Array, Form]:
    """The precision of the rest is its block Q₁₁, and its mean moves by −Q₁₁⁻¹Q₁₂x₂."""
    rows = (sparse.csr_array(precision) if sparse.issparse(precision) else precision)[rest]
    form = from_precision(rows[:, rest])
    return -form.covariance_times((rows[:, given] @ deviations)[None])[0], form


def _from_sparse(joint: SparseCovariance, given: Indices, deviations: Array) -> tuple[Array, Form]:
    block = sparse_root(sparse.csc_array(joint.cov[:, given][given]), EPS)
    if block is None:
        raise InputError("The given variables are too nearly dependent. Leave some of them out.")
    form = ConditionedCovariance(joint, given, block)
    return form.regression(deviations[None])[0], form
