"""The law of X given y = HX + ε. No covariance is subtracted from another, so no digit is lost.

Once the noise is made independent, each row of H is either exact, or noisy with variance 1.
"""

from typing import NamedTuple

import numpy as np
from scipy import linalg, sparse

from .._arguments import EPS, Array, Matrix
from .._errors import InputError, require_memory
from .._pivoting import row_norms
from .._sparse import as_symmetric, sparse_root
from . import derived
from .base import MOST_MADE_DENSE, Form
from .constrained import Constrained
from .from_roots import from_independent_rows, from_root
from .precision import SparsePrecision
from .rooted import DenseCovariance
from .singular import SingularCovariance

Law = tuple[Array, Form]


class Readings(NamedTuple):
    """``values`` were seen for ``weights @ X``. The weights may be sparse."""

    weights: Matrix
    values: Array


def observed(mean: Array, form: Form, readings: Readings, noise: Array | Form) -> Law:
    """`noise` is the form of ε, or the standard deviations of independent errors."""
    exact, noisy = _made_independent(readings, noise)
    if len(noisy.values) and form.is_sparse:
        # This goes first, while the precision is still there to add to.
        if updated := _add_to_precision(mean, form, noisy):
            return _exactly(*updated, exact)
        form = _made_dense(form)
    return _with_noise(*_exactly(mean, form, exact), noisy)


def _made_independent(readings: Readings, noise: Array | Form) -> tuple[Readings, Readings]:
    weights, values = readings
    if isinstance(noise, np.ndarray):
        exact, noisy = np.flatnonzero(noise == 0), np.flatnonzero(noise)
        scaled = weights[noisy] * (1 / noise[noisy])[:, None]
        return Readings(weights[exact], values[exact]), Readings(
            scaled, values[noisy] / noise[noisy]
        )
    both = np.vstack([_dense(weights).T, values])
    exact = both[:, :0]
    if isinstance(noise, SingularCovariance):
        exact = both[:, noise.tied] - both[:, noise.free] @ noise.weights
        # A reading that merely repeats others leaves rounding, which must not count as knowledge.
        sizes = np.abs(both[:, noise.tied]) + np.abs(both[:, noise.free]) @ np.abs(noise.weights)
        exact[np.abs(exact) <= 1e-10 * sizes] = 0
    noisy = noise.whiten(both)
    return Readings(exact[:-1].T, exact[-1]), Readings(noisy[:-1].T, noisy[-1])


def _exactly(mean: Array, form: Form, readings: Readings) -> Law:
    """The readings fix Z in X = AZ in some directions, and leave the others be."""
    if not len(readings.values):
        return mean, form
    way_out = "Give the observations a little noise, or use condition for single variables."
    require_memory((len(readings.values), form.width), "The exact rows of A", way_out, copies=6)
    weights, values = _dense(readings.weights), readings.values
    root = form.project(weights)
    noise = derived.noise_of_combinations(form, weights, root)
    z, known, needed = derived.fix_normals(root, noise, values - weights @ mean)
    moved = mean + form.colour(z[None])[0]

    sizes = np.abs(weights) @ (np.abs(mean) + np.abs(moved)) + np.abs(values)
    allowed = 1e-9 * sizes + 4 * np.maximum(noise, 1e-7 * row_norms(root))
    if isinstance(form, DenseCovariance):
        allowed += 4 * np.abs(weights) @ form.noise
    is_broken = np.abs(values - weights @ moved) > allowed
    if np.delete(is_broken, needed).any():
        raise InputError(
            "y is impossible: the observations that have no noise contradict each other, or a "
            "combination that this law holds fixed. Correct them, or give them some noise."
        )
    if not len(needed):
        return mean, form
    if form.is_sparse:
        return moved, _constrained(form, weights[needed], known)
    left = form.root() @ derived.complement(known)
    return moved, from_root(left, derived.as_dense(form).noise)


def _constrained(form: Form, constraints: Array, known: Array) -> Constrained:
    if isinstance(form, Constrained):
        form, constraints = form.free, np.vstack([form.constraints, constraints])
        known = linalg.qr(form.project(constraints).T, mode="economic")[0]
    return Constrained(form, constraints, known)


def _with_noise(mean: Array, form: Form, readings: Readings) -> Law:
    """Z's prior and the readings are together the least-squares problem [HA; I] z ≈ [y − Hμ; 0]."""
    if not len(readings.values) or not form.rank:
        return mean, form
    prior = derived.as_dense(form)
    system = np.vstack([readings.weights @ prior.factor, np.eye(prior.rank)])
    target = np.r_[readings.values - readings.weights @ mean, np.zeros(prior.rank)]
    # With heavy rows first and pivoted columns, QR is accurate however the weights differ.
    by_weight = np.argsort(-np.abs(system).max(axis=1), kind="stable")
    turned, upper, order = linalg.qr_multiply(system[by_weight], target[by_weight], pivoting=True)
    root = linalg.solve_triangular(upper, prior.factor[:, order].T, trans="T").T
    return mean + root @ turned, _with_support_of(prior, root)


def _with_support_of(prior: DenseCovariance, root: Array) -> Form:
    """Noisy readings change no rank, however small the variances that they leave."""
    if not isinstance(prior, SingularCovariance):
        return from_independent_rows(root)
    lower = from_independent_rows(root[prior.free]).factor
    rows = np.empty_like(root)
    rows[prior.free], rows[prior.tied] = lower, prior.weights.T @ lower
    before, after = row_norms(prior.factor), row_norms(rows)
    noise = prior.noise * np.divide(after, before, np.ones(prior.dim), where=before > 0)
    return SingularCovariance(rows, np.r_[prior.free, prior.tied], None, noise)


def _add_to_precision(mean: Array, form: Form, readings: Readings) -> Law | None:
    """The precision gains HᵀH. Return None if there is none, or if the sum would lose digits."""
    free = form.free if isinstance(form, Constrained) else form
    if not isinstance(free, SparsePrecision):
        return None
    weights = sparse.csr_array(readings.weights)
    fill = min(int((np.diff(weights.indptr).astype(float) ** 2).sum()), form.dim**2)
    require_memory((fill,), "The precision", "Use rows of A with fewer entries.", copies=8)
    precision = as_symmetric(free.precision + weights.T @ weights, "precision")
    root = sparse_root(precision, EPS, least=1e-9 if form.dim <= MOST_MADE_DENSE else 64 * EPS)
    if root is None:
        return None
    updated, moved = SparsePrecision(precision, root), mean
    for _ in range(2):  # the second round removes what rounding left of the first
        pull = weights.T @ (readings.values - weights @ moved) - free.precision @ (moved - mean)
        moved = moved + updated.covariance_times(pull[None])[0]
    if isinstance(form, Constrained):
        return _exactly(moved, updated, Readings(form.constraints, form.constraints @ mean))
    return moved, updated


def _made_dense(form: Form) -> Form:
    way_out = (
        "A law stays sparse if it was given by a sparse precision, and the noise is not far "
        "smaller than its variances. For less noise than that, pass noise=0."
    )
    require_memory((form.dim, form.width), "The dense factor", way_out, copies=8)
    return derived.as_dense(form)


def _dense(weights: Matrix) -> Array:
    if not sparse.issparse(weights):
        return np.asarray(weights)
    require_memory(weights.shape, "A as a dense array", "Use a diagonal noise.", copies=4)
    return np.asarray(weights.toarray())
