"""Judging a sampler by the law of its draws, never by matching a seed."""

import numpy as np

from autograder.checking import Answers, Seed, Wrong

from .common import (
    NO_MVNKIT,
    Array,
    first_mistake,
    printed,
    require_arguments_intact,
    require_rows,
)
from .mistakes import MISTAKES
from .normality import Departure, first_departure

_COMPLAINTS = {
    Departure.MEAN: "The draws have the wrong mean.",
    Departure.COVARIANCE: "The draws have the wrong covariance.",
    Departure.SHAPE: "The mean and covariance are right, but the draws are not jointly normal.",
    Departure.DEPENDENCE: "Each draw is correlated with the next. They must be independent.",
}


def returns_draws(answers: Answers, *, mean: Array, cov: Array, n: int, rng: Seed) -> None:
    """A short call gives an n×d array, and does not leave the work to mvnkit."""
    arguments = {"mean": mean, "cov": cov, "n": n, "rng": rng}
    reply = answers.call("sample", arguments, forbid=NO_MVNKIT)
    require_rows(reply, n, len(mean))
    require_arguments_intact(reply)


def draws_follow_law(
    answers: Answers,
    *,
    mean: Array,
    cov: Array,
    n: int,
    rng: Seed,
    lookalike_means: dict[str, Array],
    lookalike_covs: dict[str, Array],
) -> None:
    """A long call passes for independent draws from N(mean, cov)."""
    reply = answers.call("sample", {"mean": mean, "cov": cov, "n": n, "rng": rng})
    require_rows(reply, n, len(mean))
    draws, shown = reply.value, {"Input": reply.shown["Input"]}
    distinct = len(np.unique(draws, axis=0))
    if distinct < 0.99 * n:
        message = f"Only {distinct} of the {n} draws are distinct."
        raise Wrong(message, MISTAKES["repeated rows"], shown=shown)

    departure = first_departure(draws, mean, cov)
    if departure is None:
        return
    sample_mean, sample_cov = draws.mean(axis=0), np.cov(draws.T)
    sd = np.sqrt(sample_cov.diagonal())

    def near(actual: Array, target: Array, scale: Array) -> bool:
        return bool((np.abs(actual - target) < 8 / np.sqrt(n) * scale).all())

    recognised = {"one normal": (np.abs(sample_cov) > 0.9999 * np.outer(sd, sd)).all()}
    if departure in (Departure.MEAN, Departure.COVARIANCE):
        for key, target in lookalike_covs.items():
            recognised[key] = near(sample_cov, target, np.outer(sd, sd))
        for key, target in lookalike_means.items():
            recognised[key] = near(sample_mean, target, sd)
    shown["The mean of your draws"] = printed(sample_mean, 3)
    shown["The covariance of your draws"] = printed(sample_cov, 3)
    raise Wrong(_COMPLAINTS[departure], first_mistake(recognised), shown=shown)
