"""Judging numbers that the student worked out. No message gives the answer away."""

from typing import Any, TypeAlias

import numpy as np

from autograder.checking import Answers, Wrong, sealed_mismatches

from .common import Array, first_mistake, printed

Sealed: TypeAlias = dict[str, Any]


def typed_value(
    answers: Answers, *, name: str, expected: Sealed, lookalikes: list[tuple[str, Sealed]]
) -> None:
    """The variable is right to five decimals. `lookalikes` are the values of known mistakes."""
    value = _of_shape(answers, name, tuple(expected["shape"]))
    # Working by hand with rounded entries can put the last decimal off by one. That allowance
    # must not let in an answer that has no fifth decimal at all.
    has_fifth_decimal = not np.allclose(value, value.round(4), rtol=0, atol=1e-7)
    missed = sealed_mismatches(value, expected, slack=int(has_fifth_decimal))
    if not missed.any():
        return

    mistake = first_mistake(
        {"negative radicand": value.ndim == 2 and np.isnan(value[-1, -1]) and missed.sum() == 1}
        | {
            key: True
            for key, seal in lookalikes
            if not sealed_mismatches(value, seal, slack=1).any()
        }
    )
    if value.ndim == 0:
        raise Wrong(f"{name} is not {value:g}.", mistake)
    first = ", ".join(str(index) for index in np.argwhere(missed)[0])
    raise Wrong(
        f"The first wrong entry is {name}[{first}] ({missed.sum()} wrong in all).",
        mistake,
        shown={f"Your {name}": printed(value)},
    )


def typed_product(answers: Answers, *, name: str, factor_name: str, expected: Sealed) -> None:
    """The variable is the student's own factor times its transpose, and that is `expected`."""
    product = _of_shape(answers, name, tuple(expected["shape"]))
    factor = _of_shape(answers, factor_name, product.shape)
    shown = {f"Your {name}": printed(product)}
    if not np.allclose(product, factor @ factor.T, rtol=0, atol=1e-4):
        raise Wrong(f"{name} is not your {factor_name} times its transpose.", shown=shown)
    if sealed_mismatches(product, expected, slack=1).any():
        raise Wrong(f"You multiplied correctly, but {factor_name} needs mending.", shown=shown)


def _of_shape(answers: Answers, name: str, shape: tuple[int, ...]) -> Array:
    value = answers.value(name)
    if value.squeeze().shape != shape:  # a vector may be typed as a row or as a column
        due = f"have shape {shape}" if shape else "be a single number"
        raise Wrong(f"{name} must {due}, but its shape is {value.shape}.")
    return value.reshape(shape)
