"""mvnkit against the quickest NumPy or SciPy route. Run: python -m benchmarks.speed"""

import math
import resource
import subprocess
import sys
import time

import numpy as np
import scipy
from numpy.typing import NDArray
from scipy import linalg, stats
from threadpoolctl import threadpool_info

from mvnkit import MultivariateNormal, gibbs
from mvnkit._sparse import backends

from . import models
from .timing import Job, best_times, peak_bytes

Array = NDArray[np.float64]
DENSE = [(10**6, 2, 2.5, 4), (10**6, 10, 2, 3), (10**5, 100, 2, 2), (10**4, 1000, 1.6, 1.2)]


def report(name: str, target: float, ours: Job, *peers: Job, calls: int = 1) -> None:
    own, *others = best_times([ours, *peers], calls=calls)
    ratio = min(others) / own
    print(
        f"{name:34} {own * 1e3:9.3f} ms {min(others) * 1e3:9.3f} ms {ratio:6.1f}x "
        f"(target {target:g}x){'' if ratio >= target else '  MISSED'}"
    )


def factored(cov: Array) -> object:
    return stats.Covariance.from_cholesky(np.linalg.cholesky(cov))


def dense(n: int, dim: int, sample_target: float, density_target: float) -> None:
    mean, cov, rng = np.ones(dim), models.dense_covariance(dim), np.random.default_rng(0)
    points = rng.multivariate_normal(mean, cov, n, method="cholesky")

    def draws() -> object:
        return MultivariateNormal(mean, cov).sample(n, rng)

    def densities() -> object:
        return MultivariateNormal(mean, cov).logpdf(points)

    report(
        f"sample {n} x {dim}",
        sample_target,
        draws,
        lambda: rng.multivariate_normal(mean, cov, n, method="cholesky"),
    )
    report(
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


def one_point() -> None:
    mean, cov, rng = np.ones(3), models.dense_covariance(3), np.random.default_rng(0)
    point, family = np.zeros(3), stats.multivariate_normal
    ours, theirs = MultivariateNormal(mean, cov), family(mean, cov)
    rivals: dict[str, list[Job]] = {
        "sample": [
            lambda: MultivariateNormal(mean, cov).sample(1, rng),
            lambda: family.rvs(mean, cov, random_state=rng),
            lambda: family.rvs(mean, factored(cov), random_state=rng),
        ],
        "logpdf": [
            lambda: MultivariateNormal(mean, cov).logpdf(point),
            lambda: family.logpdf(point, mean, cov),
            lambda: family.logpdf(point, mean, factored(cov)),
        ],
        "sample, law built": [lambda: ours.sample(1, rng), lambda: theirs.rvs(random_state=rng)],
        "logpdf, law built": [lambda: ours.logpdf(point), lambda: theirs.logpdf(point)],
    }
    for name, jobs in rivals.items():
        report(f"one point: {name}", 1, *jobs, calls=2000)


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


def grid(backend: str) -> None:
    start = time.perf_counter()
    MultivariateNormal(np.zeros(10**6), precision=models.grid(1000)).sample(4, rng=0)
    seconds = time.perf_counter() - start
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (
        1 if sys.platform == "darwin" else 1024
    )
    print(
        f"1000 x 1000 grid and 4 draws, {backend}: {seconds:.1f} s, {peak / 1e9:.2f} GB (target 4)"
    )


def main() -> None:
    if len(sys.argv) > 1:  # a process of its own for each sparse backend, to measure its memory
        if sys.argv[1] == "SciPy":
            sys.modules["sksparse.cholmod"] = None  # type: ignore[assignment]
        block_arrow(sys.argv[1])
        return grid(sys.argv[1])

    kernels = {
        f"{i.get('architecture')} x {i['num_threads']}"
        for i in threadpool_info()
        if i["user_api"] == "blas"
    }
    print(f"NumPy {np.__version__}, SciPy {scipy.__version__}, BLAS {', '.join(kernels)}")
    print(f"{'':34} {'mvnkit':>12} {'best peer':>12}")
    for case in DENSE:
        dense(*case)
    one_point()
    chain()
    sys.stdout.flush()
    for backend in ["SciPy", "CHOLMOD"] if backends.installed_cholmod() else ["SciPy"]:
        subprocess.run([sys.executable, "-m", "benchmarks.speed", backend], check=True)


if __name__ == "__main__":
    main()
