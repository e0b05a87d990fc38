"""Many small laws at once. Entry (k, j) of all the factors is one array, ``lowers[k, j]``."""

import math

import numpy as np

from .._arguments import Array, precision_of
from .._standardized import rank_tolerance

#: Beyond this size one call of LAPACK for each matrix is quicker.
_LARGEST = 24


@np.errstate(all="ignore")
def cholesky(covs: Array) -> tuple[Array | None, Array]:
    """Return ``np.linalg.cholesky(covs)``, and which matrices are plainly definite.

    The factors of the others are the identity, and if there are only others, they are None.
    """
    dim, precision = covs.shape[-1], precision_of(covs)
    if dim > _LARGEST or covs.ndim == 2:
        return None, np.zeros(covs.shape[:-2], dtype=bool)
    entries = np.array(np.moveaxis(covs, (-2, -1), (0, 1)), dtype=float, order="C")
    sd = np.sqrt([entries[k, k] for k in range(dim)])
    lowers, determinants = np.zeros_like(entries), np.ones(covs.shape[:-2])
    is_even = np.ones(covs.shape[:-2], dtype=bool)
    for j in range(dim):
        gaps = np.abs(entries[j + 1 :, j] - entries[j, j + 1 :])
        is_even &= (gaps <= 64 * precision * sd[j] * sd[j + 1 :]).all(axis=0)
        column = entries[j:, j] - np.einsum("ki...,i...->k...", lowers[j:, :j], lowers[j, :j])
        lowers[j:, j] = column / np.sqrt(column[0])
        determinants *= column[0] / entries[j, j]
    # This is the first test of `plain_cholesky`. A NaN, from a negative pivot too, fails it.
    least = 100 * math.e * rank_tolerance(dim, precision)
    is_plain = is_even & (determinants > least) & np.isfinite(lowers[-1, -1])
    if not is_plain.all():
        lowers[..., ~is_plain] = np.eye(dim)[..., None]
    return lowers, is_plain


def log_dets(lowers: Array) -> Array:
    return np.asarray(2 * np.log(lowers.diagonal()).sum(axis=-1))


def colour(lowers: Array, normals: Array) -> Array:
    """Return Lz for each law."""
    draws, z = np.empty_like(normals), np.moveaxis(normals, -1, 0).copy()
    for k in range(len(lowers)):
        draws[..., k] = np.einsum("j...,j...->...", lowers[k, : k + 1], z[: k + 1])
    return draws


@np.errstate(invalid="ignore", over="ignore")
def squared_distances(lowers: Array, points: Array, means: Array) -> Array:
    """Return zᵀz, where Lz = x − μ, for each law."""
    z = np.subtract(np.moveaxis(points, -1, 0), np.moveaxis(means, -1, 0), order="C", dtype=float)
    for k in range(len(lowers)):
        z[k] -= np.einsum("j...,j...->...", lowers[k, :k], z[:k])
        z[k] /= lowers[k, k]
    squared: Array = np.einsum("k...,k...->...", z, z)
    if (odd := ~np.isfinite(squared)).any():
        squared[odd] = np.where(np.isnan(points[odd]).any(axis=-1), np.nan, np.inf)
    return squared
