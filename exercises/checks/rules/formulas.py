"""Judging a function that has one right result."""

from typing import Any

import numpy as np

from autograder.checking import Answers, Reply, Wrong

from .common import (
    NO_MVNKIT,
    Array,
    Lookalikes,
    agree,
    first_mistake,
    lookalike_of,
    printed,
)

TOLERANCE = 1e-6


def returns_value(
    answers: Answers,
    *,
    name: str,
    arguments: dict[str, Any],
    expected: Array,
    lookalikes: Lookalikes,
) -> None:
    """``name(*arguments)`` is `expected`."""
    reply = answers.call(name, arguments, forbid=NO_MVNKIT)
    require_value(reply, expected, lookalikes)


def returns_entry(
    answers: Answers,
    *,
    name: str,
    arguments: dict[str, Any],
    expected: Array,
    position: int,
    meaning: str,
    lookalikes: Lookalikes,
) -> None:
    """``name(*arguments)`` is a pair that has the entry of `expected` at `position`."""
    reply = answers.call(name, arguments, forbid=NO_MVNKIT)
    if reply.value.size != 2:
        raise Wrong(f"The result must be 2 numbers, not {reply.value.size}.", shown=reply.shown)
    pair = reply.value.ravel()
    if not agree(pair[position], expected[position], TOLERANCE):
        if not answers.explains:
            raise Wrong("")
        raise Wrong(
            f"The {meaning} is {pair[position]:.7g}, and should be {expected[position]:.7g}.",
            first_mistake({"order swapped": agree(pair[::-1], expected, TOLERANCE)})
            or lookalike_of(pair[position], lookalikes, TOLERANCE),
            shown=reply.shown,
        )


def require_value(reply: Reply, expected: Array, lookalikes: Lookalikes) -> None:
    got = reply.value
    if expected.ndim == 1 and got.squeeze().shape == expected.squeeze().shape:
        got = got.reshape(expected.shape)  # a vector may come as a row or as a column
    if agree(got, expected, TOLERANCE):
        return
    if not reply.explains:
        raise Wrong("", right_share=_right_share(got, expected))
    mistake = lookalike_of(got, lookalikes, TOLERANCE)
    if got.shape != expected.shape:
        message = f"The result has shape {got.shape}, not {expected.shape}."
        raise Wrong(message, mistake, shown=reply.shown)
    at = np.argwhere(~np.isclose(got, expected, TOLERANCE, TOLERANCE))[0].tolist()
    message = "The result is wrong." if np.isfinite(got).all() else "The result holds NaN or inf."
    message += f" The first wrong entry is {at}." if expected.size > 1 else ""
    raise Wrong(message, mistake, shown=reply.shown | {"The right result": printed(expected)})


def _right_share(got: Array, expected: Array) -> float:
    if got.shape != expected.shape:
        return 0
    # A result that is off by one constant has only one term left to mend.
    is_shifted = got.size > 2 and np.ptp(got - expected) < TOLERANCE
    return float(1 + max(np.isclose(got, expected).mean(), 0.9 * is_shifted)) / 2
