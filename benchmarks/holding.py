"""What holding BLAS to one thread gains, in each place where mvnkit does so."""

from contextlib import nullcontext
from unittest.mock import patch

import numpy as np
from threadpoolctl import threadpool_info

from mvnkit import MultivariateNormal
from mvnkit._fast import threads

from . import models
from .timing import Job, report


def compare(name: str, job: Job, calls: int = 1) -> None:
    allowed = min(info["num_threads"] for info in threadpool_info())

    def unheld() -> object:
        with patch.object(threads, "_hold", lambda: nullcontext(allowed)):
            return [job() for _ in range(calls)]

    report(f"held or not: {name}", 1, lambda: [job() for _ in range(calls)], unheld)


def one_size(n: int, dim: int) -> None:
    law = MultivariateNormal(np.zeros(dim), models.dense_covariance(dim))
    points = law.sample(n, rng=0)
    compare(f"sample {n} x {dim}", lambda: law.sample(n))
    compare(f"logpdf {n} x {dim}", lambda: law.logpdf(points))


def small_factorization(dim: int) -> None:
    mean, cov = np.zeros(dim), models.dense_covariance(dim)
    compare(f"build, d = {dim}", lambda: MultivariateNormal(mean, cov), calls=20)
    compare(
        f"build and draw, d = {dim}", lambda: MultivariateNormal(mean, cov).sample(10**6 // dim)
    )
    compare(
        f"build, condition, d = {dim}",
        lambda: MultivariateNormal(mean, cov).condition({1: 0}),
        calls=5,
    )


def main() -> None:
    for n, dim in [(10**6, 10), (10**5, 100), (10**4, 1000)]:
        one_size(n, dim)
    for dim in (64, 150, 300):
        small_factorization(dim)
