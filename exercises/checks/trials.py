"""Trials that several assignments make."""

from functools import partial
from typing import Any, TypeAlias

import numpy as np
from numpy.random import Generator
from scipy import linalg

import mvnkit
from autograder.checking import Part, function_question

from . import inputs
from .rules.common import NO_MVNKIT, Array, Lookalikes
from .rules.details import draws_afresh, keeps_arguments
from .rules.formulas import returns_entry, returns_value
from .rules.samplers import draws_follow_law, returns_draws

Trial: TypeAlias = "partial[None]"

#: Enough to catch an error of 0.03 in any correlation. docs/checks.md has the measured rate.
DRAWS = 120_000

#: A question from its inputs and its reference, whose answer may not come from mvnkit.
formula_question = partial(function_question, forbid=NO_MVNKIT)


def details(weight: float, like: Trial, *edge_cases: Trial) -> Part:
    """The small part for edge cases, and for leaving the arguments of the call `like` unchanged."""
    call = {key: like.keywords[key] for key in ("name", "arguments")}
    trials = [*edge_cases, partial(keeps_arguments, **call)]
    if "rng" in call["arguments"]:
        trials.append(partial(draws_afresh, **call))
    return Part("Details", trials, weight, needs_first=True)


def call_of(name: str, **arguments: Any) -> Trial:
    return partial(keeps_arguments, name=name, arguments=arguments)


def sampler_parts(shapes: list[Trial], *laws: Trial, weight: float = 5) -> list[Part]:
    """An axis of length 1 is a detail, so those shapes are left to the second part."""

    def is_edge(trial: Trial) -> bool:
        return 1 in (trial.keywords["dim"], trial.keywords["arguments"]["n"])

    usual = [trial for trial in shapes if not is_edge(trial)]
    main = Part("Shape and distribution", [*usual, *laws], weight)
    return [main, details(1, usual[0], *filter(is_edge, shapes))]


def value_trial(
    name: str, arguments: dict[str, Any], expected: Any, lookalikes: Lookalikes
) -> Trial:
    return partial(
        returns_value,
        name=name,
        arguments=arguments,
        expected=np.asarray(expected, dtype=float),
        lookalikes=lookalikes,
    )


def entry_trial(
    name: str,
    arguments: dict[str, Any],
    pair: dict[str, float],
    meaning: str,
    lookalikes: Lookalikes,
) -> Trial:
    """The function returns the values of `pair`, and the one under `meaning` is judged."""
    return partial(
        returns_entry,
        name=name,
        arguments=arguments,
        expected=np.array(list(pair.values())),
        position=list(pair).index(meaning),
        meaning=meaning,
        lookalikes=lookalikes,
    )


def shape_trial(
    name: str, parameters: dict[str, Any], n: int, dim: int, rng: Generator, nan_means: str = ""
) -> Trial:
    arguments = parameters | {"n": n, "rng": inputs.seed(rng)}
    return partial(returns_draws, name=name, arguments=arguments, dim=dim, nan_means=nan_means)


def sampler_inputs(name: str, matrix: str, rng: Generator) -> tuple[list[Trial], dict[str, Array]]:
    """For a sampler of a mean and a matrix: trials of its shapes, and parameters for its law."""

    def parameters(dim: int) -> dict[str, Array]:
        return {"mean": inputs.nonzero_mean(dim, rng), matrix: inputs.covariance(dim, rng)}

    shapes = [
        shape_trial(name, parameters(dim), n, dim, rng, "elementwise root")
        for n, dim in [(1, 2), (4, 1), (5, 3), (2, 6)]
    ]
    return shapes, parameters(3)


def law_trial(
    name: str,
    parameters: dict[str, Any],
    law: mvnkit.MultivariateNormal,
    rng: Generator,
    *,
    n: int = DRAWS,
    means: Lookalikes,
    covs: Lookalikes,
    turned: str = "",
) -> Trial:
    return partial(
        draws_follow_law,
        name=name,
        arguments=parameters | {"n": n, "rng": inputs.seed(rng)},
        law=described(law),
        means=means,
        covs=covs,
        turned=turned,
    )


def described(law: mvnkit.MultivariateNormal) -> dict[str, Array]:
    """The law as `first_departure` takes it."""
    whitener = linalg.solve_triangular(mvnkit.cholesky(law.cov), np.eye(len(law.mean)), lower=True)
    return {"mean": law.mean, "cov": law.cov, "whitener": whitener}


def slipped_means(mean: Array, *roots: Array) -> Lookalikes:
    first = [("mean first", factor @ mean) for root in roots for factor in (root, root.T)]
    # One that lands near the right mean would be blamed for other mistakes.
    distinct = [(key, each) for key, each in first if np.abs(each - mean).max() > 0.2]
    return [("mean omitted", 0 * mean), *distinct]
