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
from .normality import first_departure, is_far_off
from .samplers import crude_mistake, many_draws, moments

#: Whether each coordinate is drawn from the other's value in the same row.
_ORDERS = [(False, True), (True, False)]
_STALE = (False, False)
_ROWS_TO_NAME_BY = 20_000

_SLOW_RHO, _CHAINS = 0.999, 1200
#: A χ² with 1200 degrees of freedom leaves these multiples of its mean with probability < 2e-8,
#: and a standard normal passes the third number with probability < 4e-8.
_LEAST, _MOST, _FURTHEST = 0.775, 1.265, 5.5


def chain_follows_rule(
    answers: Answers,
    *,
    arguments: dict[str, Any],
    rule: Array,
    law: dict[str, Array],
    lookalikes: Lookalikes,
) -> None:
    states, shown = many_draws(answers, "gibbs", arguments, 2, "aliased")
    if not answers.explains:
        surprises = [_surprises(states, rule, order) for order in _ORDERS]
        if all(map(is_far_off, surprises)):
            right = max(sum(not is_far_off(each[:, [i]]) for i in (0, 1)) for each in surprises)
            raise Wrong("", right_share=(1 + right) / 4)
    if any(_follows(states, rule, order) for order in _ORDERS):
        return
    if not answers.explains:
        raise Wrong("", right_share=0.75)
    faults = _faulty_updates(states[:_ROWS_TO_NAME_BY], rule)
    raise Wrong(
        "The states do not follow from one another as those of a Gibbs chain do."
        + "".join(f" {sentence}" for sentence in _worded(faults)),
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


def _faulty_updates(states: Array, rule: Array) -> list[tuple[int, str, float, float]]:
    """Each coordinate's centre, slope and spread that is off, with what it is and should be.

    They are fitted by least squares, in the order of updates that explains the states best.
    """
    if not (np.abs(states) < 1e100).all():
        return []
    fits = []
    for order in (*_ORDERS, _STALE):
        others, own = np.where(order, states[1:, ::-1], states[:-1, ::-1]), states[1:]
        x, y = others - others.mean(axis=0), own - own.mean(axis=0)
        slopes = (x * y).sum(axis=0) / (x**2).sum(axis=0)
        fits.append(((y - slopes * x).std(axis=0), slopes, others, order))
    spreads, slopes, others, _ = min(fits, key=lambda fit: fit[0].prod())

    # The centre is judged where the other coordinate is at its true mean.
    intercepts, due_slopes, due_spreads = rule.T
    means = (intercepts + due_slopes * intercepts[::-1]) / (1 - due_slopes.prod())
    offsets = means[::-1] - others.mean(axis=0)
    centres = states[1:].mean(axis=0) + slopes * offsets
    noise = 5 * spreads / np.sqrt(len(others))
    aspects = {
        "centre": (centres, means, noise * np.hypot(1, offsets / others.std(axis=0))),
        "slope": (slopes, due_slopes, noise / others.std(axis=0)),
        "spread": (spreads, due_spreads, noise),
    }
    return [
        (i, aspect, found[i], due[i])
        for i in (0, 1)
        for aspect, (found, due, allowed) in aspects.items()
        if abs(found[i] - due[i]) > allowed[i]
    ]


def _worded(faults: list[tuple[int, str, float, float]]) -> list[str]:
    sentences = []
    for i, which in enumerate(("first", "second")) if faults else ():
        off = [f"{a} is {found:z.3g}, not {due:.3g}" for j, a, found, due in faults if j == i]
        state = (
            f"is off: its {'; its '.join(off)}" if off else "has the right centre, slope and spread"
        )
        sentences.append(f"The update of the {which} coordinate {state}.")
    return sentences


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


def starts_at_the_mean(answers: Answers, *, mean: Array, burn: int, rng: Seed) -> None:
    """With ρ next to 1 the chain is a random walk, and its variance tells how many sweeps it made.

    After k sweeps the sum of the two deviations is normal, with mean 0 and a known variance, in
    either order of updates. So a right sampler fails this with probability below 6e-8.
    """
    arguments = {"mean": mean, "sd": np.ones(2), "rho": _SLOW_RHO, "n": 2, "burn": burn, "rng": rng}
    reply = answers.call("gibbs", arguments, times=_CHAINS)
    shown = {"Input": reply.shown["Input"]}
    if reply.value.shape != (_CHAINS, 2, 2):
        raise Wrong(f"The result has shape {reply.value.shape[1:]}, not (2, 2).", shown=shown)
    sums = (reply.value[:, 0] - mean).sum(axis=1)

    def fits(sweeps: int) -> bool:
        if not sweeps:
            return bool(np.allclose(sums, 0))
        first, second = 1 - _SLOW_RHO ** (4 * sweeps - 2), 1 - _SLOW_RHO ** (4 * sweeps)
        standard = sums / np.sqrt(first + second + 2 * _SLOW_RHO * first)
        is_centred = abs(standard.sum()) < _FURTHEST * np.sqrt(_CHAINS)
        return bool(is_centred and _LEAST < (standard**2).mean() < _MOST)

    if not fits(burn + 1):
        recognised = {
            "seeded": (reply.value == reply.value[0]).all(),
            "burn-in kept": burn > 1 and fits(1),
            "start kept": fits(burn),
            "extra sweep": fits(burn + 2),
            "start elsewhere": abs(sums.mean()) > 0.5,
        }
        raise Wrong(
            f"Over {_CHAINS} calls, the first row is not the state after sweep {burn + 1} "
            "from the mean.",
            first_mistake(recognised),
            shown=shown,
        )
