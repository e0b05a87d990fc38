"""The matrices of Exercises 5, 6 and 8: the book's for None, else those of a student's ticket."""

import numpy as np

from .common import Array


def exercise_5(ticket: int | None) -> Array:
    """Five variables with one variance and one covariance."""
    variance, covariance = 100, 20
    if ticket is not None:
        variance, covariance = _pick(ticket, range(201, 1000), range(11, 100))
    return np.where(np.eye(5), variance, covariance) / 100


def exercise_8(ticket: int | None) -> Array:
    """Three variables, of which the last is a combination of the others."""
    if ticket is None:
        return np.array([[1, 1.4, 0.2], [1.4, 5.8, 2.2], [0.2, 2.2, 1]])
    first, second, between, *weights = _pick(
        ticket >> 64, range(11, 40), range(41, 100), range(3, 16), range(-9, -1), range(2, 10)
    )
    mix = np.array([[10, 0], [0, 10], weights])
    return np.asarray(mix @ [[first, between], [between, second]] @ mix.T / 1000)


def _pick(ticket: int, *choices: range) -> list[int]:
    picked = []
    for choice in choices:
        ticket, position = divmod(ticket, len(choice))
        picked.append(choice[position])
    return picked


GIVEN = {"V5": exercise_5, "V8": exercise_8}
