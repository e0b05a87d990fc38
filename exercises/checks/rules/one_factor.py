"""Judging Exercise 7 by the linear map that the function applies."""

import numpy as np

from autograder.checking import Answers, Wrong

from .common import (
    NO_MVNKIT,
    Array,
    first_mistake,
    printed,
    require_rows,
)
from .mistakes import MISTAKES

_TOLERANCE = 1e-6


def mixes_two_inputs(answers: Answers, *, rho: float, normals: Array, cov: Array) -> None:
    """``one_factor(rho, normals)`` is ``normals @ A`` with AᵀA = `cov`, two entries a column."""
    reply = answers.call("one_factor", {"rho": rho, "X": normals}, forbid=NO_MVNKIT)
    require_rows(reply, len(normals), len(cov))
    weights = np.linalg.lstsq(normals, reply.value, rcond=None)[0]
    if not np.allclose(normals @ weights, reply.value, rtol=0, atol=_TOLERANCE):
        raise Wrong(
            "The outputs are not fixed combinations of the columns of X. "
            "All the randomness is in X: draw nothing more, and add no constant.",
            shown=reply.shown,
        )

    actual = weights.T @ weights
    own = actual[0, 0] - actual[0, 1]
    if not np.allclose(actual, cov, rtol=0, atol=_TOLERANCE):
        if not answers.explains:
            raise Wrong("", right_share=np.isclose(actual, cov).mean())
        raise Wrong(
            f"With rho = {rho}, the variances should be 1 and the covariances {rho}.",
            first_mistake(
                {
                    "pair weights": np.allclose(actual, cov**2, atol=_TOLERANCE),
                    "missing root": np.allclose([actual[0, 1], own], [rho**2, (1 - rho) ** 2]),
                    "own share": np.isclose(actual[0, 1], rho),
                }
            ),
            shown={"The covariance of your outputs": printed(actual)},
        )
    inputs_used = (np.abs(weights) > _TOLERANCE).sum(axis=0).max()
    if inputs_used > 2:
        raise Wrong(
            f"The covariance is right, but an output uses {inputs_used} inputs.",
            MISTAKES["many inputs"],
        )
