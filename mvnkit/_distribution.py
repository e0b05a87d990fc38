"""The distribution, written once on top of the forms of covariance."""

import math

import numpy as np
from numpy.typing import ArrayLike

from ._arguments import Array, Seed, as_count, as_generator, as_points, as_vector
from ._forms import from_covariance

LOG_2PI = math.log(2 * math.pi)


class MultivariateNormal:
    """The law of ``mean + A @ Z``, where ``A @ A.T == cov`` and Z is standard normal.

    Parameters
    ----------
    mean : (d,) array_like
    cov : (d, d) array_like
        Positive semidefinite. It may be singular.

    Examples
    --------
    >>> law = MultivariateNormal([0, 2], [[4, 2], [2, 10]])
    >>> law.sample(5, rng=1).shape
    (5, 2)
    >>> round(law.logpdf([0, 2]), 5)
    -3.62964
    """

    def __init__(self, mean: ArrayLike, cov: ArrayLike) -> None:
        self._form = from_covariance(cov)
        self._mean = as_vector(mean, "mean", self._form.dim, "cov").copy()

    @property
    def mean(self) -> Array:
        """The mean, of shape (d,). Read-only."""
        return _read_only(self._mean)

    @property
    def cov(self) -> Array:
        """The covariance, of shape (d, d). Read-only."""
        return _read_only(self._form.dense())

    @property
    def rank(self) -> int:
        """The dimension of the support."""
        return self._form.rank

    def sample(self, n: int, rng: Seed = None) -> Array:
        """Return `n` independent draws as the rows of an n×d array.

        Parameters
        ----------
        n : int
        rng : int, numpy.random.Generator or None
            A seed, or a generator to advance. A seed repeats its draws within one version of
            mvnkit; another version may give other draws from the same law.
        """
        normals = as_generator(rng).standard_normal((as_count(n, "n"), self.rank))
        return np.asarray(self._mean + self._form.colour(normals))

    def logpdf(self, x: ArrayLike) -> float | Array:
        """Return the log-density at one point, or at each row of `x`.

        A singular law has its density on its support, where the constant uses the rank and the
        product of the non-zero eigenvalues. Off the support, and at an infinite point, the
        result is -inf. A point with a NaN gives NaN.

        Parameters
        ----------
        x : (d,) or (..., d) array_like
        """
        points = as_points(x, "x", self._form.dim)
        rows = points.reshape(-1, self._form.dim)
        with np.errstate(invalid="ignore", over="ignore"):
            normals = self._form.whiten(rows - self._mean)
            squared = np.einsum("ij,ij->i", normals, normals)
            squared[self._form.off_support(rows, self._mean)] = np.inf
        squared[np.isnan(squared) | np.isinf(rows).any(axis=1)] = np.inf
        squared[np.isnan(rows).any(axis=1)] = np.nan
        density = -(self.rank * LOG_2PI + self._form.log_det + squared) / 2
        return float(density[0]) if points.ndim == 1 else density.reshape(points.shape[:-1])

    def __repr__(self) -> str:
        return f"<MultivariateNormal in {self._form.dim} dimensions, of rank {self.rank}>"


def _read_only(array: Array) -> Array:
    view = array.view()
    view.flags.writeable = False
    return view
