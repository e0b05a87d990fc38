"""Judging a log-density where the density itself would not fit in a float."""

import numpy as np

from autograder.checking import Answers, Wrong

from .common import NO_MVNKIT, Array, agree, first_mistake, printed
from .formulas import TOLERANCE


def large_matrix(dim: int, scale: float) -> Array:
    return np.asarray(scale * (np.eye(dim) + 0.5))


def survives_many_dimensions(
    answers: Answers, *, name: str, matrix_name: str, dim: int, scale: float, expected: Array
) -> None:
    """At the mean, the log-density is little more than the log-determinant."""
    arguments = {
        "x": np.ones((2, dim)),
        "mean": np.ones(dim),
        matrix_name: large_matrix(dim, scale),
    }
    shown_as = (
        f"x = np.ones((2, {dim}))\nmean = np.ones({dim})\n"
        f"{matrix_name} = {scale:g} * (np.eye({dim}) + 0.5)"
    )
    _require(answers, name, arguments, shown_as, expected, "determinant out of range")


def survives_the_tails(
    answers: Answers, *, name: str, arguments: dict[str, Array], expected: Array
) -> None:
    _require(answers, name, arguments, "", expected, "density underflows")


def _require(
    answers: Answers,
    name: str,
    arguments: dict[str, Array],
    shown_as: str,
    expected: Array,
    out_of_range: str,
) -> None:
    try:
        reply = answers.call(name, arguments, forbid=NO_MVNKIT, shown_as=shown_as)
    except Wrong as wrong:
        # Python's own arithmetic raises where NumPy's gives inf.
        exception = wrong.shown.get("Exception", "")
        raised = exception.startswith(("OverflowError", "ZeroDivisionError")) or (
            "math domain" in exception or "expected a positive input" in exception
        )
        wrong.mistake = first_mistake({out_of_range: raised})
        raise
    if not agree(reply.value.ravel(), expected, TOLERANCE):
        raise Wrong(
            f"The result should be {printed(expected)}.",
            first_mistake({out_of_range: not np.isfinite(reply.value).all()}),
            shown=reply.shown,
        )
