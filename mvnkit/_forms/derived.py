"""The covariance of a marginal, of a linear map and of a conditional."""

import numpy as np
from scipy import linalg, sparse

from .._arguments import EPS, Array, Indices, Matrix
from .._errors import InputError, require_memory
from .._pivoting import pivoted_rows
from .._sparse import sparse_root
from .base import Form
from .build import from_covariance, from_precision, from_root
from .conditioned import ConditionedCovariance
from .precision import Precision
from .rooted import DenseCovariance
from .sparse_covariance import SparseCovariance


def marginal(form: Form, kept: Indices) -> Form:
    """Keep some rows of the root, which is a block of the covariance."""
    if isinstance(form, SparseCovariance):
        return from_covariance(form.cov[:, kept][kept])
    if isinstance(form, DenseCovariance):
        cov = None if form.cov is None else form.cov[np.ix_(kept, kept)]
        return from_root(
            form.root_rows(kept), cov=cov, scale=form.scale[kept], tolerance=form.tolerance
        )
    return from_root(form.root_rows(kept))


def affine(form: Form, weights: Array) -> Form:
    """WX has the root WA."""
    require_memory((len(weights), form.width), "The factor", "Use fewer rows of A.", copies=4)
    if isinstance(form, DenseCovariance) and form.rank < form.dim:
        # Only a singular law has combinations in which everything cancels.
        scale = np.sqrt(weights**2 @ form.scale**2)
        return from_root(form.project(weights), scale=scale, tolerance=form.tolerance)
    return from_root(form.project(weights))


def require_possible(form: Form, given: Indices, values: Array, mean: Array) -> None:
    if form.rank < form.dim and marginal(form, given).off_support(values[None], mean)[0]:
        raise InputError(
            f"values is impossible under this singular law: variables {given.tolist()} obey a "
            "linear relation that these numbers break. Correct them, or leave a dependent one out."
        )


def conditional(form: Form, given: Indices, deviations: Array) -> tuple[Array, Form]:
    """Return the shift in the mean of the other variables, and their covariance."""
    rest = np.delete(np.arange(form.dim), given)
    if isinstance(form, DenseCovariance):
        return _from_root(form, given, rest, deviations)
    if isinstance(form, Precision):
        return _from_precision(form.precision, given, rest, deviations)
    if isinstance(form, ConditionedCovariance):
        # What was given before is in the mean already.
        deviations = np.r_[np.zeros(len(form.given)), deviations]
        return _from_sparse(form.joint, np.r_[form.given, form.rest[given]], deviations)
    assert isinstance(form, SparseCovariance)
    return _from_sparse(form, given, deviations)


def _from_root(
    form: DenseCovariance, given: Indices, rest: Indices, deviations: Array
) -> tuple[Array, Form]:
    """With X = AZ, the given variables fix Z in some directions and leave the others be."""
    unit = np.where(form.scale[given] > 0, form.scale[given], 1)
    seen, fixed = pivoted_rows(form.root_rows(given) / unit[:, None], form.tolerance)
    informative = (deviations / unit)[seen.order[: seen.rank]]
    z = fixed @ linalg.solve_triangular(seen.columns[: seen.rank], informative, lower=True)
    unseen = linalg.qr(fixed)[0][:, seen.rank :]
    root = form.root_rows(rest)
    return root @ z, from_root(root @ unseen, scale=form.scale[rest], tolerance=form.tolerance)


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
