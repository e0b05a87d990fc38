"""Judging a Gibbs sampler by its own dynamics.

A `rule` has a row for each coordinate: the intercept and slope that predict it from the other, and
the standard deviation around that. A chain follows the rule exactly when its standardized
surprises are independent standard normals, wherever it started.
"""

from typing import Any

import numpy as np

from autograder.checking import Answers, Mistake, Seed, Wrong

from . import pictures
from .common import NO_MVNKIT, Array, Lookalikes, first_mistake, printed, require_rows
from .mistakes import MISTAKES
from .normality import first_departure
from .samplers import crude_mistake, many_draws, moments

#: Whether each coordinate is drawn from the other's value in the same row.
_ORDERS = [(False, True), (True, False)]
_STALE = (False, False)
_ROWS_TO_NAME_BY = 20_000

_SLOW_RHO = 0.999999
_BURN_INS = range(400, 4001, 400)


def chain_follows_rule(
    answers: Answers,
    *,
    arguments: dict[str, Any],
    rule: Array,
    law: dict[str, Array],
    lookalikes: Lookalikes,
) -> None:
    states, shown = many_draws(answers, "gibbs", arguments, 2, "aliased")
    if any(_follows(states, rule, order) for order in _ORDERS):
        return
    raise Wrong(
        "The states do not follow from one another as those of a Gibbs chain do.",
        _name(states[:_ROWS_TO_NAME_BY], rule, law, lookalikes),
        shown=shown | moments(states) | {"The right covariance": printed(law["cov"], 3)},
        picture=pictures.cloud(states, law["mean"], law["cov"]),
    )


def _surprises(states: Array, rule: Array, order: tuple[bool, bool]) -> Array:
    other = np.where(order, states[1:, ::-1], states[:-1, ::-1])
    intercept, slope, sd = rule.T
    return np.asarray((states[1:] - intercept - slope * other) / sd)


def _follows(states: Array, rule: Array, order: tuple[bool, bool]) -> bool:
    surprises = _surprises(states, rule, order)
    return first_departure(surprises, np.zeros(2), np.eye(2), np.eye(2)) is None


def _name(
    states: Array, rule: Array, law: dict[str, Array], lookalikes: Lookalikes
) -> Mistake | None:
    if first_departure(states, **law) is None:
        return MISTAKES["no chain"]
    candidates = [("stale", rule, _STALE)]
    candidates += [(key, slipped, order) for key, slipped in lookalikes for order in _ORDERS]

    def misfit(candidate: tuple[str, Array, tuple[bool, bool]]) -> float:
        """Minus the log-likelihood."""
        _, slipped, order = candidate
        return float((_surprises(states, slipped, order) ** 2 / 2 + np.log(slipped[:, 2])).sum())

    key, slipped, order = min(candidates, key=misfit)
    if _follows(states, slipped, order) and not any(_follows(states, rule, o) for o in _ORDERS):
        return MISTAKES[key]
    return crude_mistake(_surprises(states, rule, _ORDERS[0]))


def keeps_n_states(answers: Answers, *, arguments: dict[str, Any]) -> None:
    reply = answers.call("gibbs", arguments, forbid=NO_MVNKIT)
    n, burn, shape = arguments["n"], arguments["burn"], reply.value.shape
    lengths = {"burn-in kept": shape == (n + burn, 2), "burn-in out of n": shape == (n - burn, 2)}
    if mistake := first_mistake(lengths):
        raise Wrong(f"The result has {shape[0]} rows, not {n}.", mistake, shown=reply.shown)
    require_rows(reply, n, 2)


def drops_the_burn_in(answers: Answers, *, rng: Seed) -> None:
    """With ρ next to 1 the chain is a random walk, which a burn-in carries away from its start.

    Each burn-in adds 800 steps to the one before. So, whatever the earlier calls gave, and even if
    they reuse its random numbers, a right chain ends within 7 steps of a given point with
    probability at most 14 / √(2π · 790) < 0.2. For all ten that is below 1.1e-7.
    """
    step = np.sqrt(1 - _SLOW_RHO**2)
    arguments = {"mean": np.zeros(2), "sd": np.ones(2), "rho": _SLOW_RHO, "n": 3}

    def first_state(burn: int) -> tuple[float, dict[str, str]]:
        reply = answers.call("gibbs", arguments | {"burn": burn, "rng": Seed(rng.value + burn)})
        require_rows(reply, 3, 2)
        return reply.value[0].mean(), reply.shown

    start, _ = first_state(0)
    for burn in _BURN_INS:
        state, shown = first_state(burn)
        if abs(state - start) > 7 * step:
            return
    raise Wrong(
        "However long the burn-in, your first state is still next to the start.",
        MISTAKES["burn-in kept"],
        shown=shown,
    )
