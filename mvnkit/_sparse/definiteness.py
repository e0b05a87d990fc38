"""Whether a sparse matrix is positive definite, where a zero pivot can round to well above zero."""

import math

import numpy as np

from .._arguments import EPS, Array, Matrix
from .._errors import warn
from .backends import eliminate
from .root import SparseRoot

#: Up to here rounding cannot lift a zero pivot to a hundredth of its diagonal entry.
_SHORT = 3000


def sparse_root(matrix: Matrix, precision: float, *, least: float = 64 * EPS) -> SparseRoot | None:
    """Return None unless the matrix is positive definite, given its relative `precision`.

    On the correlation scale its eigenvalues must exceed `least`. With 0, a matrix is accepted
    however ill-conditioned it is, if the root can be shown to fit it.
    """
    diagonal = matrix.diagonal()
    if not (diagonal > 0).all():
        return None
    clearly = max(1e-6, 1e3 * precision)
    is_dominant = (abs(matrix).sum(axis=0) < (2 - clearly) * diagonal).all()
    if (root := eliminate(matrix)) is None or is_dominant:
        return root
    if len(diagonal) <= _SHORT and (root.diagonal**2 / diagonal).min() > max(1e-2, 1e5 * precision):
        return root

    smallest, loosest = _smallest_eigenvalue(root, np.sqrt(diagonal))
    if smallest < 1e-10:
        root = root.explicit()
    if smallest > max(least, 64 * EPS, 4 * precision):
        return root
    if least or not (smallest > 4 * precision or (precision == EPS and _is_unrounded(matrix))):
        return None
    return _if_it_fits(root, matrix, loosest)


def _smallest_eigenvalue(root: SparseRoot, sd: Array) -> tuple[float, Array]:
    """Return it on the correlation scale, by inverse iteration, and the unit z that R⁻ᵀ stretches most."""
    normals = np.random.default_rng(0).standard_normal((1, len(sd)))
    for _ in range(3):
        normals = root.solve(sd**2 * root.transposed_solve(normals / np.linalg.norm(normals)))
    stretch = float(np.linalg.norm(normals))
    return 1 / stretch, normals / stretch


def _is_unrounded(matrix: Matrix) -> bool:
    """Entries of a few bits, as a random walk's precision has, are what the caller meant."""
    return not (np.frexp(matrix.data)[0] * 2**24 % 1).any()


def _if_it_fits(root: SparseRoot, matrix: Matrix, normals: Array) -> SparseRoot | None:
    """With x = R⁻ᵀz, xᵀMx is zᵀz = 1 if R is right, and near 0 if a pivot is only rounding."""
    ratio = _exact_quadratic_form(matrix, root.transposed_solve(normals)[0])
    if not 0.5 < ratio < 2:
        return None
    root.log_det += math.log(ratio)
    if abs(ratio - 1) > 0.01:
        warn(
            "The matrix is so nearly singular that the variance of one combination is off by "
            f"{abs(ratio - 1):.0%}. Use fewer variables, or tie more of them down."
        )
    return root


def _exact_quadratic_form(matrix: Matrix, x: Array) -> float:
    entries = matrix.tocoo()
    partial, first_error = _exact_product(entries.data, x[entries.row])
    terms, second_error = _exact_product(partial, x[entries.col])
    return math.fsum(terms) + float((first_error * x[entries.col] + second_error).sum())


def _exact_product(a: Array, b: Array) -> tuple[Array, Array]:
    """Return the rounded product and its error (Dekker, 1971)."""
    (a_high, a_low), (b_high, b_low), product = _halves(a), _halves(b), a * b
    return product, ((a_high * b_high - product) + a_high * b_low + a_low * b_high) + a_low * b_low


def _halves(a: Array) -> tuple[Array, Array]:
    spread = (2.0**27 + 1) * a
    high = spread - (spread - a)
    return high, a - high
