"""The distribution, written once on top of the forms of covariance."""

import math
from collections.abc import Hashable, Mapping, Sequence
from functools import cached_property
from typing import Any, Literal, Self, overload

import numpy as np
from numpy.typing import ArrayLike

from . import _arguments as arguments
from . import _display, _forms, _labels
from ._arguments import Array, Matrix, Seed
from ._divergence import divergence
from ._errors import InputError, require_memory
from ._fast.rows import draw, squared_distances
from ._fast.threads import one_thread_if_small
from ._fitting import maximum_likelihood
from ._forms import Form, derived, observed
from ._labels import Names
from ._numbers import as_doubles
from ._observations import as_observations
from ._probability.cdf import log_probabilities, probabilities, warn_if_rough
from ._probability.truncated import truncated_draws
from ._selection import as_assignment, as_indices
from ._spectral import SymmetricColouring

LOG_2PI = math.log(2 * math.pi)


class MultivariateNormal:
    """The law of ``mean + A @ Z``, where ``A @ A.T == cov`` and Z is standard normal.

    Give exactly one of `cov`, `precision` and `factor`. Each may be dense or `scipy.sparse`.
    The labels of pandas objects become the law's `names`, and from then on are matched.

    Parameters
    ----------
    mean : (d,) array_like
    cov : (d, d) array_like or sparse
        Positive semidefinite. It may be singular. A defect that rounding explains is repaired,
        with a warning.
    precision : (d, d) array_like or sparse
        The inverse of the covariance. Positive definite.
    factor : (d, k) array_like or sparse
        Any A with ``A @ A.T == cov``. For R's or SciPy's upper factor Q, pass ``Q.T``.

    Examples
    --------
    >>> law = MultivariateNormal([0, 2], [[4, 2], [2, 10]])
    >>> round(law.logpdf([0, 2]), 5)
    -3.62964
    >>> law.condition({0: 2})
    MultivariateNormal in 1 dimension
      mean: [3.]
      cov: [[9.]]
    """

    _mean: Array
    _form: Form
    _names: Names

    def __init__(
        self,
        mean: ArrayLike,
        cov: Matrix = None,
        *,
        precision: Matrix = None,
        factor: Matrix = None,
    ) -> None:
        if precision is None and factor is None and (centre := as_doubles(mean)) is not None:
            form = _forms.from_small_covariance(cov, len(centre) if centre.ndim == 1 else 0)
            if form and math.isfinite(sum(centre.tolist())):
                self._mean, self._form, self._names = centre, form, None
                return
        given = (cov is not None) + (precision is not None) + (factor is not None)
        if given != 1:
            raise InputError(f"Give exactly one of cov, precision and factor, not {given}.")
        if cov is not None:
            self._form, name = _forms.from_covariance(cov), "cov"
            names = arguments.names_of_square(cov)
        elif precision is not None:
            self._form, name = _forms.from_precision(precision), "precision"
            names = arguments.names_of_square(precision)
        else:
            self._form, name = _forms.from_factor(factor), "factor"
            names = _labels.row_labels_of(factor)
        self._mean = arguments.as_vector(mean, "mean", self._form.dim, name, names)
        self._names = _labels.first_named(names, _labels.labels_of(mean))

    @classmethod
    def _of(cls, mean: Array, form: Form, names: Names) -> Self:
        law = cls.__new__(cls)
        law._mean, law._form, law._names = mean, form, names
        return law

    @classmethod
    def fit(cls, X: ArrayLike) -> Self:
        """Return the maximum-likelihood law of the rows of the n×d array `X`.

        Its covariance divides by n, as SciPy's `fit` does, where ``np.cov`` divides by n - 1.
        It is singular if the columns are linearly dependent, as they are when n ≤ d.
        """
        rows = arguments.as_table(X, "X", "a row for each observation")
        mean, form = maximum_likelihood(rows, arguments.precision_of(X))
        return cls._of(mean, form, _labels.labels_of(X))

    @property
    def names(self) -> tuple[Hashable, ...] | None:
        """The labels that came with pandas input, in the order of the variables, or else None."""
        return self._names

    @property
    def mean(self) -> Array:
        """The mean, of shape (d,). Read-only."""
        return _read_only(self._mean)

    @property
    def cov(self) -> Array:
        """The covariance as a dense array, of shape (d, d). Read-only.

        It is computed when first asked for, and refused if it would not fit in memory.
        """
        return _read_only(self._dense)

    @property
    def rank(self) -> int:
        """The dimension of the support."""
        return self._form.rank

    def sample(
        self, n: int, rng: Seed = None, *, method: Literal["cholesky", "spectral"] = "cholesky"
    ) -> Array:
        """Return `n` independent draws as the rows of an n×d array.

        Parameters
        ----------
        n : int
        rng : int, numpy.random.Generator or None
            A seed, or a generator to advance. A seed gives the same draws, to rounding, on any
            number of threads. Another version of mvnkit may give other draws.
        method : {"cholesky", "spectral"}
            The root that is used: a triangular one, or the symmetric one. The symmetric root is
            dense and slower, but it is the same for every form of one covariance, and a small
            change to the covariance always makes a small change to the draws.
        """
        if method not in ("cholesky", "spectral"):
            raise InputError(f"method must be 'cholesky' or 'spectral', but it is {method!r}.")
        n, generator = arguments.as_count(n, "n"), arguments.as_generator(rng)
        if n > 1:
            require_memory((n, self._form.dim), "The draws", "Lower n, and draw in batches.")
        return draw(
            self._form if method == "cholesky" else self._symmetric, self._mean, n, generator
        )

    def sample_truncated(
        self,
        n: int,
        rng: Seed = None,
        *,
        lower: ArrayLike | None = None,
        upper: ArrayLike | None = None,
    ) -> Array:
        """Return `n` independent draws given that lower < X ≤ upper, as the rows of an n×d array.

        They are exact: proposals come from the tilted law that `cdf` uses, and are accepted or
        rejected (Botev, 2017). The work does not grow as the box becomes less probable.

        Parameters
        ----------
        n : int
        rng : int, numpy.random.Generator or None
        lower, upper : (d,) array_like, optional
            Limits may be infinite, and are by default.

        Examples
        --------
        >>> law = MultivariateNormal([0, 0], [[1, 0.5], [0.5, 1]])
        >>> print(law.sample_truncated(1000, rng=0, lower=[10, 10]).min().round(1))
        10.0
        """
        n, generator = arguments.as_count(n, "n"), arguments.as_generator(rng)
        require_memory((n, self._form.dim), "The draws", "Lower n, and draw in batches.", copies=3)
        return truncated_draws(self._mean, self._form, self._names, lower, upper, n, generator)

    def logpdf(self, x: ArrayLike) -> float | Array:
        """Return the log-density at one point of shape (d,), or at each row of `x`.

        A singular law has its density on its support, where the constant uses the rank and the
        product of the non-zero eigenvalues. Off the support, and at an infinite point, the
        result is -inf. A point with a NaN gives NaN.
        """
        result = self._squared_distance(x)
        result += self._form.rank * LOG_2PI + self._form.log_det
        result *= -0.5
        return result

    def pdf(self, x: ArrayLike) -> float | Array:
        """Return ``exp(logpdf(x))``. In many dimensions it underflows, where `logpdf` does not."""
        return _unboxed(np.exp(self.logpdf(x)))

    def mahalanobis(self, x: ArrayLike) -> float | Array:
        """Return ``sqrt((x - mean) @ inv(cov) @ (x - mean))`` for one point, or for each row.

        It is not squared. Off the support of a singular law it is inf.
        """
        return _unboxed(np.sqrt(self._squared_distance(x)))

    @overload
    def cdf(
        self,
        upper: ArrayLike,
        *,
        lower: ArrayLike | None = None,
        rtol: float = 1e-4,
        return_error: Literal[False] = False,
    ) -> float | Array: ...

    @overload
    def cdf(
        self,
        upper: ArrayLike,
        *,
        lower: ArrayLike | None = None,
        rtol: float = 1e-4,
        return_error: Literal[True],
    ) -> tuple[float | Array, float | Array]: ...

    def cdf(
        self,
        upper: ArrayLike,
        *,
        lower: ArrayLike | None = None,
        rtol: float = 1e-4,
        return_error: bool = False,
    ) -> float | Array | tuple[float | Array, float | Array]:
        """Return P(lower < X ≤ upper), for one box or for each row. It is deterministic.

        The error is relative, so far tails keep their digits. Where the bounded variables fall
        into independent groups of rank up to three, or with one common factor, it is near rounding.
        Otherwise it is held to `rtol` with 99.9% confidence, and a RuntimeWarning says so if that
        takes too long.

        Parameters
        ----------
        upper, lower : (d,) or (..., d) array_like
            Limits may be infinite, and `lower` is -inf by default. A NaN gives NaN.
        rtol : float
        return_error : bool
            Return the estimated absolute error too, and do not warn.

        Examples
        --------
        >>> f"{MultivariateNormal([0, 0], np.eye(2)).cdf([-6, -6]):.10e}"
        '9.7335518134e-19'
        """
        values, errors = probabilities(self._mean, self._form, self._names, lower, upper, rtol)
        if return_error:
            return _unboxed(values), _unboxed(errors)
        warn_if_rough("cdf", values, errors, rtol * values, rtol)
        return _unboxed(values)

    @overload
    def logcdf(
        self,
        upper: ArrayLike,
        *,
        lower: ArrayLike | None = None,
        rtol: float = 1e-4,
        return_error: Literal[False] = False,
    ) -> float | Array: ...

    @overload
    def logcdf(
        self,
        upper: ArrayLike,
        *,
        lower: ArrayLike | None = None,
        rtol: float = 1e-4,
        return_error: Literal[True],
    ) -> tuple[float | Array, float | Array]: ...

    def logcdf(
        self,
        upper: ArrayLike,
        *,
        lower: ArrayLike | None = None,
        rtol: float = 1e-4,
        return_error: bool = False,
    ) -> float | Array | tuple[float | Array, float | Array]:
        """Return the logarithm of `cdf`, even where the probability is below the smallest double.

        The arguments are those of `cdf`. `rtol` is still relative to the probability, and so it
        bounds the absolute error of the logarithm. That error is what `return_error` adds.

        Examples
        --------
        >>> round(MultivariateNormal([0, 0], np.eye(2)).logcdf([-40, -40]), 5)
        -1609.21688
        """
        logs, errors = log_probabilities(self._mean, self._form, self._names, lower, upper, rtol)
        if return_error:
            return _unboxed(logs), _unboxed(errors)
        warn_if_rough("logcdf", logs, errors, rtol + 1e-13 * np.abs(logs), rtol)
        return _unboxed(logs)

    def marginal(self, indices: ArrayLike | slice | Sequence[Hashable]) -> Self:
        """Return the law of ``X[indices]``, in that order. They are positions or `names`."""
        kept = as_indices(indices, "indices", self._form.dim, self._names)
        with one_thread_if_small(self._form.dim):
            form = derived.marginal(self._form, kept)
        return self._of(self._mean[kept], form, _labels.selected(self._names, kept))

    def condition(self, values: Mapping[Any, float]) -> Self:
        """Return the law of the other variables, in their order, given ``{variable: value}``.

        A variable is a position or one of the `names`. Values that a singular law cannot produce
        together are refused.
        """
        given, seen = as_assignment(values, "values", self._form.dim, self._names)
        if not len(given):
            return self
        with one_thread_if_small(self._form.dim):
            if not derived.is_possible(self._form, given, seen, self._mean[given]):
                variables = list(_labels.selected(self._names, given) or given.tolist())
                raise InputError(
                    f"values is impossible under this singular law: variables {variables} obey a "
                    "linear relation that these numbers break. Correct them, or leave a dependent "
                    "one out."
                )
            shift, form = observed.conditional(self._form, given, seen - self._mean[given])
        rest = np.delete(np.arange(self._form.dim), given)
        return self._of(self._mean[rest] + shift, form, _labels.selected(self._names, rest))

    def observe(self, A: Matrix, y: ArrayLike, noise: Matrix = None) -> Self:
        """Return the law of the same variables given that ``A @ X + ε`` was seen to be `y`.

        The noise ε is normal with mean 0, and independent of X. A law given by a sparse precision
        stays sparse if `A` is sparse and the noise is diagonal.

        Parameters
        ----------
        A : (k, d) array_like or sparse
            A vector is one combination.
        y : (k,) array_like
        noise : float, (k, k) array_like or sparse, optional
            The covariance of ε, which may be singular, or one variance for all its entries. By
            default there is no noise, and a `y` that the law cannot produce is refused.

        Examples
        --------
        >>> MultivariateNormal([0, 0], np.eye(2)).observe([1, 1], 4, noise=2)
        MultivariateNormal in 2 dimensions
          mean: [1. 1.]
          cov: [[ 0.75 -0.25]
                [-0.25  0.75]]
        """
        readings, errors = as_observations(A, y, noise, self._form.dim, self._names)
        return self._of(*observed.posterior(self._mean, self._form, readings, errors), self._names)

    def affine(self, A: Matrix, b: ArrayLike | None = None) -> Self:
        """Return the law of ``A @ X + b``. `A` is k×d, or a vector for one combination."""
        weights = arguments.as_weights(A, "A", self._form.dim, self._names)
        names = _labels.row_labels_of(A)
        offset = 0 if b is None else arguments.as_vector(b, "b", len(weights), "A @ X", names)
        with one_thread_if_small(*weights.shape):
            form = derived.affine(self._form, weights)
        names = _labels.first_named(names, _labels.labels_of(b))
        return self._of(weights @ self._mean + offset, form, names)

    def entropy(self) -> float:
        """Return the mean of ``-logpdf``, in nats. For a singular law it is that on the support."""
        return (self._form.rank * (LOG_2PI + 1) + self._form.log_det) / 2

    def kl(self, other: "MultivariateNormal") -> float:
        """Return the mean of ``self.logpdf - other.logpdf`` under this law, in nats.

        It is inf unless the two have the same support.
        """
        require_distribution(other, "other")
        order = _labels.matching_order(self._names, "this law", other._names, "other")
        if other._form.dim != self._form.dim:
            raise InputError(
                f"other has {other._form.dim} variables and this law has {self._form.dim}. "
                "Take a marginal of the larger."
            )
        return divergence(self._mean, self._form, other._mean, other._form, order or slice(None))

    def __repr__(self) -> str:
        return _display.as_text(self._mean, self._form, self._names)

    def _repr_html_(self) -> str:
        return _display.as_html(self._mean, self._form, self._names)

    def _squared_distance(self, x: ArrayLike) -> float | Array:
        points = arguments.as_points(x, "x", self._form.dim, self._names)
        squared = squared_distances(self._form, self._mean, points.reshape(-1, self._form.dim))
        return float(squared[0]) if points.ndim == 1 else squared.reshape(points.shape[:-1])

    @cached_property
    def _dense(self) -> Array:
        way_out = "Take the marginal of the variables that you need first."
        require_memory((self._form.dim, self._form.dim), "The dense cov", way_out)
        return self._form.dense()

    @cached_property
    def _symmetric(self) -> SymmetricColouring:
        shape = (self._form.dim, self._form.width)
        require_memory(shape, "The symmetric root", "Use method='cholesky'.", copies=8)
        with one_thread_if_small(*shape):
            return SymmetricColouring(self._form.root())


def require_distribution(value: object, name: str) -> None:
    if not isinstance(value, MultivariateNormal):
        raise InputError(
            f"{name} must be an mvnkit.MultivariateNormal, but its type is {type(value).__name__}."
        )


def _unboxed(result: Array) -> float | Array:
    return result if result.ndim else float(result)


def _read_only(array: Array) -> Array:
    view = array.view()
    view.flags.writeable = False
    return view
