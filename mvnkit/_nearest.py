"""The nearest covariance matrix, and the nearest correlation matrix.

Write M₊ for M with its negative eigenvalues set to zero. The nearest covariance to G is G₊ (Higham,
1988). The nearest correlation matrix is (G + diag y)₊ for the one shift y that gives it a unit
diagonal. That y minimises the convex ½‖(G + diag y)₊‖² − Σy, and Newton's method finds it (Qi and
Sun, 2006).
"""

from contextlib import suppress

import numpy as np
from numpy.typing import ArrayLike
from scipy import linalg
from scipy.sparse.linalg import LinearOperator, cg

from ._accepting import accept_unchanged
from ._arguments import EPS, Array, as_square, entry, names_of_square, precision_of
from ._errors import InputError, warn
from ._labels import Names
from ._standardized import NotCovariance, require_symmetric

_MAX_STEPS = 500
#: Beyond this the unit diagonal is lost in the rounding of the other entries.
_LARGEST_ENTRY = 1e9


def nearest_covariance(matrix: ArrayLike) -> Array:
    """Return the positive semidefinite matrix that is nearest to `matrix` in the Frobenius norm.

    That norm depends on the units, and so the variables with small variances change the most. To
    keep the variances as they are, repair the correlations with `nearest_correlation`.

    Parameters
    ----------
    matrix : (d, d) array_like
        Real. It need not be symmetric.

    Returns
    -------
    (d, d) ndarray
        Exactly symmetric, and accepted by the rest of mvnkit. A covariance comes back as it was.

    Examples
    --------
    >>> nearest_covariance([[1, 2], [2, 1]])
    array([[1.5, 1.5],
           [1.5, 1.5]])
    """
    target = as_square(matrix, "matrix")
    target = target / 2 + target.T / 2
    with suppress(NotCovariance):
        accept_unchanged(target, "matrix")
        return target
    # With the largest variances first, the small ones are not lost in the others' rounding.
    order = np.argsort(-np.abs(target.diagonal()), kind="stable")
    values, vectors = linalg.eigh(target[np.ix_(order, order)], driver="evd")
    # A product AAᵀ is semidefinite in each variable's own units, where a difference would not be.
    root = (vectors[:, values > 0] * np.sqrt(values[values > 0]))[np.argsort(order)]
    nearest = root @ root.T
    return np.asarray(nearest / 2 + nearest.T / 2)


def nearest_correlation(matrix: ArrayLike) -> Array:
    """Return the correlation matrix that is nearest to `matrix` in the Frobenius norm.

    Parameters
    ----------
    matrix : (d, d) array_like
        Real and symmetric. Its diagonal is ignored, with a warning if it holds variances.

    Returns
    -------
    (d, d) ndarray
        Exactly symmetric, with ones on the diagonal, and positive semidefinite. If a repair was
        needed it is singular, which the rest of mvnkit accepts.

    Examples
    --------
    >>> nearest_correlation([[1, 1, 0], [1, 1, 1], [0, 1, 1]]).round(5)
    array([[1.     , 0.76069, 0.1573 ],
           [0.76069, 1.     , 0.76069],
           [0.1573 , 0.76069, 1.     ]])
    """
    target = as_square(matrix, "matrix")
    size = max(1.0, float(np.abs(target).max()))
    names = names_of_square(matrix)
    require_symmetric(
        target, "matrix", names, np.full(len(target), size**0.5), precision_of(matrix)
    )
    _warn_of_variances(target, names)
    target = (target + target.T) / 2
    np.fill_diagonal(target, 1)  # the diagonal adds a constant to the distance

    point = _Shifted(target, np.zeros(len(target)))
    if point.values[0] >= 0:
        return np.asarray(target)
    for _ in range(_MAX_STEPS if np.abs(target).max() < _LARGEST_ENTRY else 0):
        if point.miss <= 8 * len(target) ** 0.5 * EPS * np.abs(point.values).max():
            break
        point = point.improved()
    else:
        raise InputError(
            f"matrix has entries as large as {size:.3g}, too large for the search to settle. "
            "If it is a covariance, divide it by its standard deviations first."
        )
    root = point.vectors * np.sqrt(point.positive)
    root /= np.linalg.norm(root, axis=1, keepdims=True)
    nearest = root @ root.T
    np.fill_diagonal(nearest, 1)
    return np.asarray(np.clip((nearest + nearest.T) / 2, -1, 1))


def _warn_of_variances(target: Array, names: Names) -> None:
    diagonal = target.diagonal()
    i = int(np.abs(diagonal - 1).argmax())
    if abs(diagonal[i] - 1) > 1e-3 and diagonal.any():
        warn(
            f"{entry(target, 'matrix', i, i, rows=names, names=names)}, where a correlation matrix "
            "has 1. The other entries were taken as correlations. If this is a covariance, "
            "convert it with cov_to_corr, or repair it with nearest_covariance."
        )


class _Shifted:
    def __init__(self, target: Array, shift: Array) -> None:
        self._target, self._shift = target, shift
        self.values, self.vectors = linalg.eigh(target + np.diag(shift), driver="evd")
        self.positive = self.values.clip(min=0)
        self._cost = self.positive @ self.positive / 2 - shift.sum()
        self._gradient = self.vectors**2 @ self.positive - 1
        self.miss = float(np.abs(self._gradient).max())

    def improved(self) -> "_Shifted":
        step = self._newton_step()
        # Near the end the cost changes by less than its own rounding.
        rounding = 100 * EPS * np.abs(self.values).max() * self.positive.sum()
        while True:
            moved = _Shifted(self._target, self._shift + step)
            if moved._cost <= self._cost + 1e-4 * (self._gradient @ step) + rounding:
                return moved
            step = step / 2

    def _newton_step(self) -> Array:
        vectors, dim = self.vectors, len(self.values)
        gaps = np.subtract.outer(self.values, self.values)
        slopes = np.outer(self.values > 0, self.values > 0).astype(float)
        np.divide(np.subtract.outer(self.positive, self.positive), gaps, slopes, where=gaps != 0)
        ridge = 1e-3 * min(1.0, self.miss) / np.abs(self.values).max()

        def hessian_times(h: Array) -> Array:
            change = slopes * ((vectors.T * h) @ vectors)
            return np.asarray(np.einsum("ij,ij->i", vectors @ change, vectors) + ridge * h)

        hessian = LinearOperator((dim, dim), hessian_times, dtype=float)
        return np.asarray(cg(hessian, -self._gradient, rtol=1e-3, maxiter=200)[0])
