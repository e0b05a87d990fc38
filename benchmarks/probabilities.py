"""`cdf` against SciPy's, with both asked for the same standard error."""

import numpy as np
from numpy.typing import NDArray
from scipy import stats

from mvnkit import MultivariateNormal

from . import models
from .timing import report

Array = NDArray[np.float64]
#: SciPy's default, by which it means 3 standard errors. Ours is Student's t for 99.9%.
ERROR, STANDARD_ERRORS = 1e-5, stats.t.ppf(0.9995, 15)


def one_box(name: str, cov: Array, upper: Array) -> None:
    mean = np.zeros(len(cov))
    rough = float(MultivariateNormal(mean, cov).cdf(upper, rtol=1e-2))
    abseps = ERROR if len(cov) < 100 else 100 * ERROR  # or SciPy would take many minutes
    rtol = abseps / 3 * float(STANDARD_ERRORS) / rough

    values = {}

    def ours() -> None:
        values["ours"] = MultivariateNormal(mean, cov).cdf(upper, rtol=rtol, return_error=True)

    def theirs() -> None:
        values["theirs"] = stats.multivariate_normal.cdf(upper, mean, cov, abseps=abseps, releps=0)

    is_quick, rounds = len(cov) <= 5, 3 if len(cov) < 50 else 1
    report(
        f"cdf, d = {len(cov)}, {name}", 1, ours, theirs, calls=10 if is_quick else 1, rounds=rounds
    )
    (value, error), other = values["ours"], np.asarray(values["theirs"])
    print(f"  P = {value:.6f} ± {error:.0e}; SciPy's differs by {abs(other - value):.0e}")


def many_bivariate(rho: float) -> None:
    mean, cov = np.zeros(2), np.array([[1, rho], [rho, 1]])
    points = np.random.default_rng(0).standard_normal((1000, 2))
    report(
        f"cdf at 1000 points, rho = {rho}",
        3,
        lambda: MultivariateNormal(mean, cov).cdf(points),
        lambda: stats.multivariate_normal.cdf(points, mean, cov),
    )


def main() -> None:
    for rho in (0.5, -0.9):
        many_bivariate(rho)
    for dim in (2, 3, 4, 5, 6, 10, 25, 50, 100):
        # Neither law has a common factor, which would spare us the work.
        unstructured, steps = models.dense_covariance(dim), np.arange(dim)
        level = stats.norm.ppf(0.1 ** (1 / dim))
        one_box("unstructured", unstructured, level * unstructured.diagonal() ** 0.5)
        one_box("AR(1)", 0.7 ** np.abs(np.subtract.outer(steps, steps)), np.full(dim, level - 0.5))
