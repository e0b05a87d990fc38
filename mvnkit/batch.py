"""Densities and draws for stacks of laws, broadcast over the leading axes.

Each law gives what its own `MultivariateNormal` would, singular ones included. Small definite ones
are factored all at once, and the others one at a time.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _arguments as arguments
from . import _labels
from ._arguments import Array, Indices, Seed
from ._distribution import LOG_2PI
from ._errors import InputError, require_memory, warn
from ._fast import stacks
from ._fast.rows import block_distances
from ._forms import Form, from_covariance
from ._numbers import as_numbers

__all__ = ["logpdf", "sample"]


def logpdf(x: ArrayLike, mean: ArrayLike, cov: ArrayLike) -> float | Array:
    """Return the log-density of each point under its own law.

    Parameters
    ----------
    x, mean : (..., d) array_like
    cov : (..., d, d) array_like
        Positive semidefinite. The leading axes of the three are broadcast together.

    Returns
    -------
    ndarray of the broadcast leading shape, or a float if there is none

    Examples
    --------
    >>> logpdf([0, 0], [[0, 0], [1, 0]], [np.eye(2), 4 * np.eye(2)])
    array([-1.83787707, -3.34917143])
    """
    laws = _Laws(mean, cov)
    if np.ndim(laws.means) == 2:
        x = _labels.with_rows_aligned(x, "x", _labels.row_labels_of(mean), "those of mean")
    points = arguments.as_points(x, "x", laws.dim, laws.names, "the laws")
    shape = _broadcast(x=points.shape[:-1], mean=laws.means.shape[:-1], cov=laws.shape)
    require_memory((*shape, laws.dim), "The deviations", "Use fewer at a time.", copies=4)
    points, means = (np.broadcast_to(each, (*shape, laws.dim)) for each in (points, laws.means))

    result = np.empty(shape)
    if laws.lowers is not None:
        squared = stacks.squared_distances(laws.lowers, points, means)
        result[...] = -(laws.dim * LOG_2PI + stacks.log_dets(laws.lowers) + squared) / 2
    for form, at in laws.others(shape):
        squared = block_distances(form, _rows(means, at), _rows(points, at))
        result.flat[at] = -(form.rank * LOG_2PI + form.log_det + squared) / 2
    return result if shape else float(result)


def sample(mean: ArrayLike, cov: ArrayLike, rng: Seed = None) -> Array:
    """Return one draw from each law. For more, broadcast `mean` along a new first axis.

    Parameters
    ----------
    mean : (..., d) array_like
    cov : (..., d, d) array_like
        Positive semidefinite. The leading axes of the two are broadcast together.
    rng : int, numpy.random.Generator or None

    Returns
    -------
    (..., d) ndarray

    Examples
    --------
    >>> sample(np.zeros((5, 1, 2)), [np.eye(2), np.ones((2, 2))], rng=0).shape
    (5, 2, 2)
    """
    laws, generator = _Laws(mean, cov), arguments.as_generator(rng)
    shape = _broadcast(mean=laws.means.shape[:-1], cov=laws.shape)
    require_memory((*shape, laws.dim), "The draws", "Use fewer laws at a time.", copies=3)
    normals = generator.standard_normal((*shape, laws.dim))
    draws: Array = (
        np.empty_like(normals) if laws.lowers is None else stacks.colour(laws.lowers, normals)
    )
    for form, at in laws.others(shape):
        draws.reshape(-1, laws.dim)[at] = form.colour(_rows(normals, at)[:, : form.width])
    draws += laws.means
    return draws


class _Laws:
    """`lowers` holds the factors of the plainly definite covariances, and is None if none is."""

    def __init__(self, mean: Any, cov: Any) -> None:
        self.names = arguments.names_of_square(cov)
        self._covs = _as_stack(cov, self.names)
        self.shape, self.dim = self._covs.shape[:-2], self._covs.shape[-1]
        mean = _labels.aligned(mean, "mean", self.names, "cov")
        self.names = _labels.first_named(self.names, _labels.labels_of(mean))
        self.means = arguments.as_points(mean, "mean", self.dim, None).astype(float, copy=False)
        arguments.require_finite(self.means, "mean", mean)
        self.lowers, self._is_plain = stacks.cholesky(self._covs)

    def others(self, shape: tuple[int, ...]) -> Iterator[tuple[Form, Indices]]:
        """Yield each remaining covariance, with its flat positions in the broadcast `shape`."""
        if self._is_plain.all():
            return
        numbers = np.arange(self._is_plain.size).reshape(self.shape)
        uses = np.argsort(np.broadcast_to(numbers, shape), axis=None, kind="stable")
        repairs: list[str] = []
        for index in map(tuple, np.argwhere(~self._is_plain).tolist()):
            name = f"cov[{', '.join(map(str, index))}]" if index else "cov"
            form = from_covariance(self._covs[index], name, repairs.append)
            yield form, uses.reshape(numbers.size, -1)[numbers[index]]
        if repairs:
            warn(repairs[0] + (f" So were {len(repairs) - 1} more." if repairs[1:] else ""))


def _as_stack(cov: Any, names: _labels.Names) -> Array:
    """Return the matrices in their own precision, which their rank depends on."""
    covs = as_numbers(_aligned_stack(cov, "cov", names), "cov")
    if covs.dtype.kind == "c":
        raise InputError("cov must be real, but it is complex.")
    if covs.ndim < 2 or not 0 < covs.shape[-1] == covs.shape[-2]:
        raise InputError(
            f"cov must be a stack of square matrices, (..., d, d), but its shape is {covs.shape}."
        )
    return covs


def _aligned_stack(cov: Any, name: str, names: _labels.Names) -> Any:
    if names is None:
        return cov
    if isinstance(cov, list | tuple):
        return [_aligned_stack(each, f"{name}[{k}]", names) for k, each in enumerate(cov)]
    cov = _labels.aligned(cov, name, names, "the first labelled matrix")
    return _labels.with_rows_as_columns(cov, name)


def _broadcast(**shapes: tuple[int, ...]) -> tuple[int, ...]:
    try:
        return np.broadcast_shapes(*shapes.values())
    except ValueError:
        found = ", ".join(f"{shape} for {name}" for name, shape in shapes.items())
        raise InputError(
            f"The leading axes do not broadcast together: they are {found}. To pair each with "
            "each, give one of them a new axis, as x[:, None] does."
        ) from None


def _rows(points: Array, at: Indices) -> Array:
    if points.ndim == 1:
        return points[None]
    return np.asarray(points[np.unravel_index(at, points.shape[:-1])])
