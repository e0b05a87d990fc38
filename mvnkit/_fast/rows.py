"""Draws and distances for many rows, block by block."""

import math
from typing import Protocol

import numpy as np
from scipy.linalg import blas

from .._arguments import Array
from . import triangular
from .threads import in_blocks

_WIDE = 500


class Colouring(Protocol):
    dim: int
    width: int
    is_sparse: bool

    def colour(self, normals: Array) -> Array: ...


class Whitening(Colouring, Protocol):
    rank: int

    def whiten(self, deviations: Array) -> Array: ...

    def whitening_triangle(self) -> tuple[Array, bool] | None: ...

    def off_support(self, points: Array, mean: Array) -> Array: ...


def draw(form: Colouring, mean: Array, n: int, rng: np.random.Generator) -> Array:
    """``mean + form.colour(rng.standard_normal((n, form.width)))``, in law."""
    if n * form.width < 2**12:
        draws = np.ascontiguousarray(form.colour(rng.standard_normal((n, form.width))))
        draws += mean
        return draws

    draws, entropy = np.empty((n, form.dim)), rng.integers(2**63, size=2).tolist()
    block_rows = _block_rows(form, n, max(2**16 // form.dim, 500))
    means = _tiled(mean, min(n, block_rows))

    def fill(block: slice) -> None:
        seed = np.random.SeedSequence(entropy, spawn_key=[block.start])
        size = block.stop - block.start
        normals = np.random.Generator(np.random.SFC64(seed)).standard_normal((size, form.width))
        np.add(form.colour(normals), means[:size], out=draws[block])

    in_blocks(fill, n, block_rows)
    return draws


def squared_distances(form: Whitening, mean: Array, points: Array) -> Array:
    """``(form.whiten(points - mean) ** 2).sum(axis=1)``, and inf off the support."""
    if points.size <= 2**15:
        return block_distances(form, mean, points)
    # With many rows, one product is much quicker than a substitution, and pays for an inverse.
    if len(points) >= 4 * form.dim and form.dim > 2 and (found := form.whitening_triangle()):
        return (_by_product if form.dim < _WIDE else _by_wide_product)(*found, mean, points)
    # A substitution is many short steps. Long rows keep the threads from queueing between them.
    block_rows = _block_rows(form, len(points), 2**15)
    squared = np.empty(len(points))

    def fill(block: slice) -> None:
        squared[block] = block_distances(form, mean, points[block])

    in_blocks(fill, len(points), block_rows)
    return squared


@np.errstate(invalid="ignore", over="ignore")
def block_distances(form: Whitening, mean: Array, points: Array) -> Array:
    """Do the same in one piece. Here `mean` may have a row for each point."""
    # Laid out by variable, so that each step of a substitution runs along memory.
    normals = form.whiten(np.subtract(points, mean, order="F", dtype=np.float64))
    squared: Array = np.einsum("ij,ij->i", normals, normals)
    if form.rank < form.dim:
        squared[form.off_support(points, mean)] = np.inf
    return _with_odd_points(squared, points)


def _by_product(triangle: Array, lower: bool, mean: Array, points: Array) -> Array:
    dim, squared = len(mean), np.empty(len(points))
    block_rows = _even(len(points), max(2**17 // dim, 500))
    means = _tiled(mean, block_rows)

    @np.errstate(invalid="ignore", over="ignore")
    def fill(block: slice) -> None:
        rows = points[block]
        triangular.squared_lengths(triangle, rows - means[: len(rows)], squared[block], lower=lower)
        _with_odd_points(squared[block], rows)

    in_blocks(fill, len(points), block_rows)
    return squared


@np.errstate(invalid="ignore", over="ignore")
def _by_wide_product(triangle: Array, lower: bool, mean: Array, points: Array) -> Array:
    """Nearly all the work is the product, which BLAS's own threads share out best."""
    squared, triangle = np.empty(len(points)), np.asfortranarray(triangle)
    scratch = np.empty((_even(len(points), 1000), len(mean)))
    for start in range(0, len(points), len(scratch)):
        rows = points[start : start + len(scratch)]
        deviations = np.subtract(rows, mean, out=scratch[: len(rows)])
        normals = blas.dtrmm(1.0, triangle, deviations.T, lower=lower, overwrite_b=True)
        squared[start : start + len(rows)] = np.einsum("ij,ij->j", normals, normals)
    return _with_odd_points(squared, points)


def _tiled(mean: Array, rows: int) -> Array:
    """NumPy is slow to broadcast a short row."""
    return np.tile(mean, (rows, 1)) if len(mean) < 16 else mean[None]


def _with_odd_points(squared: Array, points: Array) -> Array:
    """A point with a NaN gets NaN, and one with an infinity gets inf."""
    if not math.isfinite(squared.sum()):
        odd = ~np.isfinite(squared)
        squared[odd] = np.where(np.isnan(points[odd]).any(axis=1), np.nan, np.inf)
    return squared


def _block_rows(form: Colouring, n: int, wanted: int) -> int:
    """Near `wanted`, but small beside the whole, and such that the blocks come out even."""
    if form.is_sparse:
        wanted = 64
    # A sparse solve reads the whole factor, whether it is for one row or for a few.
    return _even(n, max(4, min(wanted, max(n // 10, 2**15 // form.dim), 2**20 // form.dim)))


def _even(n: int, rows: int) -> int:
    return n if n <= rows else math.ceil(n / (2 * math.ceil(n / (2 * rows))))
