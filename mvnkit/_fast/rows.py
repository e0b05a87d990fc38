"""Draws and distances for many rows, block by block."""

import math
from typing import Protocol

import numpy as np

from .._arguments import Array
from .threads import in_blocks


class Colouring(Protocol):
    dim: int
    width: int
    is_sparse: bool

    def colour(self, normals: Array) -> Array: ...


class Whitening(Colouring, Protocol):
    rank: int

    def whiten(self, deviations: Array) -> Array: ...

    def off_support(self, points: Array, mean: Array) -> Array: ...


def draw(form: Colouring, mean: Array, n: int, rng: np.random.Generator) -> Array:
    """``mean + form.colour(rng.standard_normal((n, form.width)))``, in law."""
    if n * form.width < 2**12:
        return np.add(mean, form.colour(rng.standard_normal((n, form.width))), order="C")

    draws, entropy = np.empty((n, form.dim)), rng.integers(2**63, size=2).tolist()
    block_rows = _block_rows(form, n, max(2**16 // form.dim, 500))
    # NumPy is slow to broadcast a short row.
    means = np.tile(mean, (min(n, block_rows), 1)) if form.dim < 16 else mean[None]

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
    if not math.isfinite(squared.sum()):
        odd = ~np.isfinite(squared)
        squared[odd] = np.where(np.isnan(points[odd]).any(axis=1), np.nan, np.inf)
    return squared


def _block_rows(form: Colouring, n: int, wanted: int) -> int:
    """Near `wanted`, but small beside the whole, and such that the blocks come out even."""
    if form.is_sparse:
        wanted = 64
    rows = max(1, min(wanted, max(n // 10, 2**15 // form.dim), 2**20 // form.dim))
    return n if n <= rows else math.ceil(n / (2 * math.ceil(n / (2 * rows))))
