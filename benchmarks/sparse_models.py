"""Sparse precisions. Each backend runs in a process of its own, whose memory is measured."""

import math
import resource
import subprocess
import sys
import time

import numpy as np
from scipy import linalg, sparse

from mvnkit import MultivariateNormal
from mvnkit._sparse import backends

from . import models
from .timing import report

SIDE, DRAWS = 1000, 4


def block_arrow(backend: str, n: int = 1000) -> None:
    precision, rng = models.block_arrow(), np.random.default_rng(0)
    full, dim = precision.toarray(), precision.shape[0]
    mean, points = np.ones(dim), rng.standard_normal((n, dim))

    def dense_densities() -> object:
        lower = linalg.cholesky(full, lower=True, check_finite=False)
        z = linalg.blas.dtrmm(1, lower, (points - mean).T, lower=1, trans_a=1, overwrite_b=1)
        squared = np.einsum("ij,ij->j", z, z)
        return np.log(lower.diagonal()).sum() - (dim * math.log(2 * math.pi) + squared) / 2

    def dense_draws() -> object:
        lower = linalg.cholesky(full, lower=True, check_finite=False)
        z = rng.standard_normal((n, dim)).T
        return mean + linalg.blas.dtrsm(1, lower, z, lower=1, trans_a=1, overwrite_b=1).T

    def law() -> MultivariateNormal:
        return MultivariateNormal(mean, precision=precision)

    np.testing.assert_allclose(law().logpdf(points), np.asarray(dense_densities()))
    report(f"block-arrow logpdf, {backend}", 6, lambda: law().logpdf(points), dense_densities)
    report(f"block-arrow sample, {backend}", 3, lambda: law().sample(n, rng), dense_draws)


def grid(route: str) -> None:
    """Print the seconds and the peak bytes that it takes to factor the grid and draw from it."""
    precision, mean, cholmod = models.grid(SIDE), np.zeros(SIDE**2), backends.installed_cholmod()
    start = time.perf_counter()
    if route == "direct":
        assert cholmod
        factor = cholmod.cholesky(sparse.csc_matrix(precision))
        normals = np.random.default_rng(0).standard_normal((DRAWS, SIDE**2)).T
        _ = mean + factor.apply_Pt(factor.solve_Lt(normals, use_LDLt_decomposition=False)).T
    else:
        MultivariateNormal(mean, precision=precision).sample(DRAWS, rng=0)
    seconds = time.perf_counter() - start
    unit = 1 if sys.platform == "darwin" else 1024
    print(seconds, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit)


def in_a_process(*arguments: str) -> str:
    return subprocess.check_output([sys.executable, "-m", __spec__.name, *arguments], text=True)


def measure_grid(routes: list[str], rounds: int) -> list[list[float]]:
    runs = [[in_a_process("grid", route).split() for route in routes] for _ in range(rounds)]
    best: list[list[float]] = np.array(runs, dtype=float).min(axis=0).tolist()
    for route, (seconds, peak) in zip(routes, best, strict=True):
        print(f"{SIDE} x {SIDE} grid, {DRAWS} draws, {route}: {seconds:.1f} s, {peak / 1e9:.2f} GB")
    return best


def main() -> None:
    print(in_a_process("block-arrow", "SciPy"), end="")
    measure_grid(["SciPy"], rounds=1)
    if backends.installed_cholmod():
        print(in_a_process("block-arrow", "CHOLMOD"), end="")
        ours, direct = measure_grid(["CHOLMOD", "direct"], rounds=3)
        ratios = np.divide(ours, direct)
        verdict = "" if ratios.max() <= 1.2 else "  MISSED"
        print(f"  over direct: time {ratios[0]:.2f}, memory {ratios[1]:.2f} (at most 1.2){verdict}")


if __name__ == "__main__":
    job, route = sys.argv[1:]
    if route == "SciPy":
        sys.modules["sksparse.cholmod"] = None  # type: ignore[assignment]
    if job == "grid":
        grid(route)
    else:
        block_arrow(route)
