"""Judging Exercise 4's pair, which is not jointly normal."""

from typing import Any

import numpy as np

from autograder.checking import Answers, Seed, Wrong

from . import pictures
from .common import first_mistake
from .normality import Departure, first_departure
from .samplers import COMPLAINTS, crude_mistake, many_draws


def draws_are_sign_matched(answers: Answers, *, arguments: dict[str, Any], coins: Seed) -> None:
    """The signs agree, and fresh signs on the second column give independent standard normals."""
    draws, shown = many_draws(answers, "sign_matched_pair", arguments, 2)
    first, second = draws.T
    if opposed := np.count_nonzero(first * second < 0):
        if not answers.explains:
            raise Wrong("")
        rho = np.corrcoef(first, second)[0, 1]
        recognised = {
            "sign forgotten": (second >= 0).all(),
            "size forgotten": abs(rho) < 0.03,
            "joint normal": abs(rho - 0.637) < 0.03,
        }
        raise Wrong(
            f"In {opposed} of the {len(draws)} rows the two signs differ.",
            first_mistake(recognised),
            shown=shown,
            picture=pictures.quadrants(draws),
        )

    signs = np.random.default_rng(coins.value).choice([-1, 1], len(draws))
    unmatched = np.column_stack([first, signs * second])
    departure = first_departure(unmatched, np.zeros(2), np.eye(2), np.eye(2))
    if departure is Departure.DEPENDENCE or (departure and not answers.explains):
        raise Wrong(COMPLAINTS[departure], shown=shown)
    if departure:
        raise Wrong(
            "The signs agree, but the sizes are not those of two independent standard normals.",
            crude_mistake(draws) or crude_mistake(unmatched),
            shown=shown,
            picture=pictures.quadrants(draws),
        )
