"""Judging a sampler by the law of its draws, never by matching a seed."""

from typing import Any

import numpy as np

from autograder.checking import Answers, Mistake, Wrong

from . import pictures
from .common import (
    NO_MVNKIT,
    Array,
    Lookalikes,
    first_mistake,
    printed,
    require_rows,
)
from .mistakes import MISTAKES
from .normality import Departure, first_departure, is_far_off

COMPLAINTS = {
    Departure.MEAN: "The draws have the wrong mean.",
    Departure.COVARIANCE: "The draws have the wrong covariance.",
    Departure.SHAPE: "The mean and covariance are right, but the shape of the cloud is not.",
    Departure.DEPENDENCE: "Some draws depend on others. The rows must be independent.",
}


def returns_draws(
    answers: Answers, *, name: str, arguments: dict[str, Any], dim: int, nan_means: str = ""
) -> None:
    """A short call gives an n×d array, and does not leave the work to mvnkit."""
    reply = answers.call(name, arguments, forbid=NO_MVNKIT)
    if nan_means and np.isnan(reply.value).any():
        raise Wrong("The result holds NaN.", MISTAKES[nan_means], shown=reply.shown)
    require_rows(reply, arguments["n"], dim)


def draws_follow_law(
    answers: Answers,
    *,
    name: str,
    arguments: dict[str, Any],
    law: dict[str, Array],
    means: Lookalikes,
    covs: Lookalikes,
    turned: str = "",
) -> None:
    """A long call passes for independent draws from `law`, as `first_departure` takes it.

    `means` and `covs` are those of known mistakes. `turned` is the mistake of a covariance with
    the right eigenvalues and the wrong axes.
    """
    draws, shown = many_draws(answers, name, arguments, len(law["mean"]))
    if not answers.explains and is_far_off((draws - law["mean"]) @ law["whitener"].T):
        raise Wrong("", right_share=0.5)
    departure = first_departure(draws, **law)
    if departure is None:
        return
    if departure is Departure.DEPENDENCE or not answers.explains:
        raise Wrong(COMPLAINTS[departure], shown=shown)
    mistake = crude_mistake(draws)
    if departure is Departure.SHAPE:
        mistake = mistake or MISTAKES["not jointly normal"]
    else:
        mistake = mistake or _by_moments(draws, law["cov"], means, covs, turned)
        shown |= moments(draws) | {"The right covariance": printed(law["cov"], 3)}
        # With a wrong covariance, the mean is easily out by more than it should be.
        sd = np.sqrt(law["cov"].diagonal())
        if np.abs((np.cov(draws.T) - law["cov"]) / np.outer(sd, sd)).max() > 0.1:
            departure = Departure.COVARIANCE
    picture = pictures.cloud(draws, law["mean"], law["cov"])
    raise Wrong(COMPLAINTS[departure], mistake, shown=shown, picture=picture)


def many_draws(
    answers: Answers,
    name: str,
    arguments: dict[str, Any],
    dim: int,
    repeated: str = "repeated rows",
) -> tuple[Array, dict[str, str]]:
    """The draws, once they are seen to differ, and the input to show.

    No library is watched for here, since that would slow a plain loop.
    """
    arguments = arguments | {"n": min(arguments["n"], answers.most_draws)}
    reply = answers.call(name, arguments)
    n, shown = arguments["n"], {"Input": reply.shown["Input"]}
    require_rows(reply, n, dim)
    fingerprints = np.sort(reply.value @ np.pi ** np.arange(dim))
    distinct = 1 + np.count_nonzero(np.diff(fingerprints))
    if distinct < 0.6 * n:
        message = f"Of the {n} rows, only {distinct} {'is' if distinct == 1 else 'are'} distinct."
        raise Wrong(message, MISTAKES[repeated if distinct == 1 else "repeated rows"], shown=shown)
    return reply.value, shown


def moments(draws: Array) -> dict[str, str]:
    return {
        "The mean of your draws": printed(draws.mean(axis=0), 3),
        "The covariance of your draws": printed(np.cov(draws.T), 3),
    }


def crude_mistake(draws: Array) -> Mistake | None:
    """What shows in the draws whatever law they should have."""
    cov, dim = np.cov(draws.T), draws.shape[1]
    if not np.isfinite(cov).all():
        return None
    variances = cov.diagonal()
    deviations = draws - draws.mean(axis=0)
    # Uniforms of variance 1 fill a cube, whose corners lie at a squared distance of 3d.
    furthest = ((deviations @ np.linalg.pinv(cov)) * deviations).sum(axis=1).max()
    return first_mistake(
        {
            "one normal": (cov**2 > (1 - 1e-9) * np.outer(variances, variances)).all(),
            "uniform": 2.4 * dim < furthest < 3.2 * dim,
        }
    )


def _by_moments(
    draws: Array, cov: Array, means: Lookalikes, covs: Lookalikes, turned: str
) -> Mistake | None:
    mean, sample_cov = draws.mean(axis=0), np.cov(draws.T)
    if not np.isfinite(sample_cov).all():
        return None
    sd = np.sqrt(sample_cov.diagonal())
    noise = 7 / np.sqrt(len(draws))
    misfits = [(np.abs((sample_cov - each) / np.outer(sd, sd)).max(), key) for key, each in covs]
    misfits += [(np.abs((mean - each) / sd).max(), key) for key, each in means]
    off = np.abs((sample_cov - cov) / np.outer(sd, sd)).max()
    found, due = np.linalg.eigvalsh([sample_cov, cov])
    same_eigenvalues = np.allclose(found, due, rtol=noise, atol=0)
    return first_mistake(
        {key: True for misfit, key in sorted(misfits) if misfit < noise}
        | ({turned: True} if turned and same_eigenvalues and off > 0.1 else {})
    )
