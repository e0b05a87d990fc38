"""Judging numbers that the student worked out, by the equations that define them.

The answer is stored nowhere, and no message gives it away.
"""

from typing import Any

import numpy as np

from autograder.checking import Answers, Wrong, sealed_mismatches

from .common import NO_MVNKIT, Array, agree, first_mistake, printed
from .mistakes import MISTAKES
from .numbers import GIVEN

# Half a unit in the fifth decimal is rounding. Work by hand, from rounded entries, can add one.
_ROUNDED, _BY_HAND = 0.51e-5, 1.51e-5
#: A number that is off by no more, in its last place, was estimated or rounded.
_NEARLY = 30


def typed_factor(answers: Answers, *, name: str, matrix: str, signs: list[int]) -> None:
    """The variable is the triangular root of a given matrix, with these signs on its diagonal."""
    cov = answers.given[matrix]
    value = _of_shape(answers, name, cov.shape)
    # The allowance for hand work must not let in an answer that has no fifth decimal at all.
    has_fifth_decimal = not np.allclose(value, value.round(4), rtol=0, atol=1e-7)
    missed = ~(_errors(value, cov, signs) <= (_BY_HAND if has_fifth_decimal else _ROUNDED))
    if not missed.any():
        return
    if not answers.explains:
        raise Wrong("", right_share=1 - missed.mean())

    def fits(factor: Array, signs: Any = signs, cov: Array = cov, within: float = 1e-3) -> bool:
        return bool((_errors(factor, cov, signs) <= within).all())

    decimals = next((k for k in range(1, 5) if np.allclose(value, value.round(k), 0, 1e-7)), None)
    restored = np.where(np.eye(len(cov)), np.abs(value), value)
    mistake = first_mistake(
        {
            "negative radicand": np.isnan(value[-1, -1]) and missed.sum() == 1,
            "few decimals": decimals and fits(value, within=10.0**-decimals),
            "upper": fits(value.T),
            "matrix for factor": agree(value, cov, 1e-3) or agree(value, np.tril(cov), 1e-3),
            "positive root": -1 in signs and fits(value, np.abs(signs)),
            "only pivot negated": -1 in signs and fits(restored, np.abs(signs)),
            "row negated": -1 in signs and fits(value * np.c_[signs], np.abs(signs)),
            "jitter": 0 in signs and 0 < value[-1, -1] < 0.05 and fits(value * np.abs(signs)),
            "other signs": not fits(value)
            and fits(value, np.sign(value.diagonal()) * np.abs(signs)),
            "standard numbers": not fits(value) and fits(value, cov=GIVEN[matrix](None)),
        }
    )
    k, j = np.argwhere(missed)[0]
    message = f"The first wrong entry is {name}[{k}, {j}]."
    raise Wrong(message, mistake, shown={f"Your {name}": printed(value)})


def _errors(factor: Array, cov: Array, signs: Any) -> Array:
    """How far each entry is from right: accurate for small errors, and for the first large one.

    Near a root, the misfit of the product is linear in the errors. An entry that should be 0 is
    its own error, and one that has the wrong sign or is no number gets infinity.
    """
    free = np.tri(len(cov), dtype=bool) & (np.asarray(signs) != 0)
    invalid = ~(np.abs(factor) < 1e6) | (free & np.diag(factor.diagonal() * signs < 1e-6))
    usable = np.where(free & ~invalid, factor, np.eye(len(cov)) * free)

    units = np.eye(cov.size)[free.ravel()].reshape(-1, *cov.shape) @ usable.T
    slopes = (units + units.transpose(0, 2, 1))[:, free]
    errors = np.abs(factor)
    errors[free] = np.abs(np.linalg.solve(slopes.T, (usable @ usable.T - cov)[free]))
    return np.where(invalid, np.inf, errors)


def typed_product(answers: Answers, *, name: str, factor_name: str, matrix: str) -> None:
    """The variable is the student's own factor times its transpose, and that is the matrix."""
    cov = answers.given[matrix]
    product = _of_shape(answers, name, cov.shape)
    factor = _of_shape(answers, factor_name, cov.shape)
    shown = {f"Your {name}": printed(product)}
    if not agree(product, factor @ factor.T, 1e-4):
        mistake = first_mistake(
            {
                "elementwise": agree(product, factor * factor.T, 1e-4),
                "reversed product": agree(product, factor.T @ factor, 1e-4),
            }
        )
        raise Wrong(f"{name} is not your {factor_name} times its transpose.", mistake, shown=shown)
    if not agree(product, cov, 1e-4):
        raise Wrong(f"You multiplied correctly, but {factor_name} needs mending.", shown=shown)


def typed_weights(answers: Answers, *, name: str, matrix: str) -> None:
    """The last variable is this combination of the others."""
    cov = answers.given[matrix]
    weights = _of_shape(answers, name, (len(cov) - 1,))

    def express(variable: int, weights: Array = weights, cov: Array = cov) -> bool:
        """A combination is constant if it has no covariance with anything."""
        misfit = cov @ np.insert(weights, variable, -1)
        return bool((np.abs(misfit) <= 5e-5 * np.abs(cov).sum(axis=1)).all())

    if not express(len(weights)):
        recognised = {
            "order swapped": express(len(weights), weights[::-1])
            and not express(len(weights), -weights),
            "other weights": any(map(express, range(len(weights)))),
            "weights of normals": agree(weights @ weights, cov[-1, -1], 1e-4),
            "standard numbers": express(len(weights), cov=GIVEN[matrix](None)),
        }
        raise Wrong(
            "With these weights, the combination is not the last variable.",
            first_mistake(recognised),
            shown={f"Your {name}": printed(weights)},
        )


def typed_number(
    answers: Answers, *, name: str, expected: Any, lookalikes: dict[str, Any], slack: int = 0
) -> None:
    """The variable is a sealed number. `lookalikes` are the sealed values of known mistakes."""
    value = _of_shape(answers, name, ())

    def is_near(seal: Any) -> bool:
        return not sealed_mismatches(value, seal, slack=slack)

    if not is_near(expected):
        mistake = first_mistake({key: is_near(seal) for key, seal in lookalikes.items()})
        if slack and not sealed_mismatches(value, expected, slack=_NEARLY):
            mistake = MISTAKES["estimate"]
        raise Wrong(f"Your {name}, {value:g}, is wrong.", mistake)


def _of_shape(answers: Answers, name: str, shape: tuple[int, ...]) -> Array:
    value = answers.value(name, forbid=NO_MVNKIT)
    if value.squeeze().shape != shape:  # a vector may be typed as a row or as a column
        due = f"have shape {shape}" if shape else "be a single number"
        raise Wrong(f"{name} must {due}, but its shape is {value.shape}.")
    return value.reshape(shape)
