"""What holding BLAS to one thread gains, in each place where mvnkit does so."""

from contextlib import nullcontext
from unittest.mock import patch

import numpy as np
from threadpoolctl import threadpool_info

from mvnkit import MultivariateNormal
from mvnkit._fast import threads

from . import models
from .timing import Job, report


def compare(name: str, job: Job, calls: int = 1, target: float = 1) -> None:
    allowed = min(info["num_threads"] for info in threadpool_info())

    def unheld() -> object:
        with patch.object(threads, "_hold", lambda: nullcontext(allowed)):
            return [job() for _ in range(calls)]

    report(f"held or not: {name}", target, lambda: [job() for _ in range(calls)], unheld, rounds=5)


def one_size(n: int, dim: int) -> None:
    law = MultivariateNormal(np.zeros(dim), models.dense_covariance(dim))
    points = law.sample(n, rng=0)
    compare(f"sample {n} x {dim}", lambda: law.sample(n))
    if dim < 500:  # beyond that it is left to BLAS
        compare(f"logpdf {n} x {dim}", lambda: law.logpdf(points))


def small_factorization(dim: int) -> None:
    mean, cov, n = np.zeros(dim), models.dense_covariance(dim), 10**6 // dim
    law = MultivariateNormal(mean, cov)
    compare(f"build, d = {dim}", lambda: MultivariateNormal(mean, cov), calls=20, target=0)
    compare(f"build, draw, d = {dim}", lambda: MultivariateNormal(mean, cov).sample(n))
    compare(f"condition, draw, d = {dim}", lambda: law.condition({1: 0}).sample(n))


def main() -> None:
    for n, dim in [(10**6, 10), (10**5, 100), (10**4, 1000)]:
        one_size(n, dim)
    for dim in (130, 300):
        small_factorization(dim)
    law = MultivariateNormal(np.zeros(80), models.dense_covariance(80))
    compare("cdf, d = 80", lambda: law.cdf(np.full(80, 2), rtol=1e-3))
