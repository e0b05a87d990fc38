"""Calls on small laws, one at a time and in stacks. Building the law counts unless it says not."""

import numpy as np
from scipy import stats

from mvnkit import MultivariateNormal, batch

from . import models
from .dense import factored
from .timing import Job, report

FAMILY = stats.multivariate_normal


def one_law(dim: int) -> None:
    mean, cov, rng = np.ones(dim), models.dense_covariance(dim), np.random.default_rng(0)
    point, rows = np.zeros(dim), rng.standard_normal((5 * dim, dim))
    ours, theirs = MultivariateNormal(mean, cov), FAMILY(mean, cov)
    listed = mean.tolist(), cov.tolist()
    rivals: dict[str, list[Job]] = {
        "sample": [
            lambda: MultivariateNormal(mean, cov).sample(1, rng),
            lambda: rng.multivariate_normal(mean, cov, 1, method="cholesky"),
            lambda: FAMILY.rvs(mean, factored(cov), random_state=rng),
        ],
        "sample 100": [
            lambda: MultivariateNormal(mean, cov).sample(100, rng),
            lambda: rng.multivariate_normal(mean, cov, 100, method="cholesky"),
        ],
        "sample, from lists": [
            lambda: MultivariateNormal(*listed).sample(1, rng),
            lambda: rng.multivariate_normal(*listed, 1, method="cholesky"),
        ],
        "logpdf": [
            lambda: MultivariateNormal(mean, cov).logpdf(point),
            lambda: FAMILY.logpdf(point, mean, cov),
            lambda: FAMILY.logpdf(point, mean, factored(cov)),
        ],
        "entropy": [
            lambda: MultivariateNormal(mean, cov).entropy(),
            lambda: FAMILY.entropy(mean, factored(cov)),
        ],
        "fit": [lambda: MultivariateNormal.fit(rows), lambda: FAMILY(*FAMILY.fit(rows))],
        "sample, law built": [lambda: ours.sample(1, rng), lambda: theirs.rvs(random_state=rng)],
        "logpdf, law built": [lambda: ours.logpdf(point), lambda: theirs.logpdf(point)],
        "pdf, law built": [lambda: ours.pdf(point), lambda: theirs.pdf(point)],
    }
    if hasattr(theirs, "marginal"):
        rivals["marginal, law built"] = [
            lambda: ours.marginal([0, 2]),
            lambda: theirs.marginal([0, 2]),
        ]
    for name, jobs in rivals.items():
        report(f"d = {dim}: {name}", 1, *jobs, calls=20, rounds=150)


def stack(count: int = 10_000, dim: int = 3) -> None:
    rng = np.random.default_rng(0)
    roots = rng.standard_normal((count, dim, 2 * dim))
    covs, (points, means) = roots @ roots.swapaxes(1, 2), rng.standard_normal((2, count, dim))
    laws = list(zip(points, means, covs, strict=True))
    report(
        f"batch.logpdf, {count} laws",
        50,
        lambda: batch.logpdf(points, means, covs),
        lambda: [FAMILY.logpdf(x, mean, cov) for x, mean, cov in laws],
        lambda: [FAMILY.logpdf(x, mean, factored(cov)) for x, mean, cov in laws],
        rounds=5,
    )
    report(
        f"batch.sample, {count} laws",
        50,
        lambda: batch.sample(means, covs, rng),
        lambda: [rng.multivariate_normal(mean, cov, method="cholesky") for _, mean, cov in laws],
    )


def main() -> None:
    for dim in (3, 20):
        one_law(dim)
    stack()
