"""Many points under one dense law, against the peers and against what the machine can do."""

import math

import numpy as np
from numpy.typing import NDArray
from scipy import stats

from mvnkit import MultivariateNormal, gibbs

from . import models
from .timing import best_times, peak_bytes, report

Array = NDArray[np.float64]
#: The points, the dimension, and the targets for draws and for densities.
CASES = [(10**6, 2, 2.5, 4), (10**6, 10, 2, 3), (10**5, 100, 2, 2), (10**4, 1000, 1.6, 1.2)]


def factored(cov: Array) -> object:
    return stats.Covariance.from_cholesky(np.linalg.cholesky(cov))


def machine_rates() -> tuple[float, float]:
    """Return the bytes a second that BLAS reads from memory, and the flops a second of dgemm."""
    long, square = np.ones(2**26), np.ones((2000, 2000))
    reading, multiplying = best_times([lambda: long @ long, lambda: square @ square], rounds=5)
    return long.nbytes / reading, 2 * 2000**3 / multiplying


def print_limit(n: int, dim: int, times: list[float], rates: tuple[float, float]) -> None:
    """Each point crosses the memory bus once and meets a triangle, which is factored once."""
    limits = {"memory": 8 * n * dim / rates[0], "dgemm": (n * dim**2 + dim**3 / 3) / rates[1]}
    cause = max(limits, key=limits.__getitem__)
    shares = " and ".join(f"{limits[cause] / seconds:.0%}" for seconds in times)
    print(
        f"  {cause} sets a limit of {limits[cause] * 1e3:.1f} ms; we reach {shares} of that speed"
    )


def one_case(n: int, dim: int, sample_target: float, density_target: float) -> list[float]:
    mean, cov, rng = np.ones(dim), models.dense_covariance(dim), np.random.default_rng(0)
    points = rng.multivariate_normal(mean, cov, n, method="cholesky")

    def draws() -> object:
        return MultivariateNormal(mean, cov).sample(n, rng)

    def densities() -> object:
        return MultivariateNormal(mean, cov).logpdf(points)

    drawing = report(
        f"sample {n} x {dim}",
        sample_target,
        draws,
        lambda: rng.multivariate_normal(mean, cov, n, method="cholesky"),
    )
    evaluating = report(
        f"logpdf {n} x {dim}",
        density_target,
        densities,
        lambda: stats.multivariate_normal.logpdf(points, mean, cov),
        lambda: stats.multivariate_normal.logpdf(points, mean, factored(cov)),
    )
    given = cov.nbytes + points.nbytes
    sample_peak = (cov.nbytes + peak_bytes(draws)) / given
    density_peak = (given + peak_bytes(densities)) / (given + 8 * n)
    print(f"  peak memory over input + result: {sample_peak:.2f} and {density_peak:.2f}")
    return [drawing, evaluating]


def chain(n: int = 10**6, rho: float = 0.9) -> None:
    def loop() -> Array:
        normal, spread = np.random.default_rng(0).standard_normal, math.sqrt(1 - rho**2)
        states, y = np.empty((n, 2)), 0.0
        for t in range(n):
            states[t, 0] = x = rho * y + spread * normal()
            states[t, 1] = y = rho * x + spread * normal()
        return states

    cov = [[1, rho], [rho, 1]]
    report(f"gibbs {n} x 2", 30, lambda: gibbs(MultivariateNormal([0, 0], cov), n, rng=0), loop)


def main() -> None:
    rates = machine_rates()
    print(
        f"The machine reads {rates[0] / 1e9:.0f} GB/s, and dgemm does {rates[1] / 1e9:.0f} Gflop/s"
    )
    for case in CASES:
        print_limit(*case[:2], one_case(*case), rates)
    chain()
