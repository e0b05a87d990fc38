"""Judging a draw from a tridiagonal precision, by the linear map that makes it and by its cost."""

import numpy as np

from autograder.checking import Answers, Reply, Wrong

from .common import Array, Lookalikes, agree, lookalike_of, printed
from .factors import FACTORIZATIONS
from .mistakes import MISTAKES

_NAME = "sample_tridiagonal"
_SIZES = (250, 1000)


def has_the_precision(
    answers: Answers,
    *,
    diagonal: Array,
    beside: Array,
    normals: Array,
    cov: Array,
    lookalikes: Lookalikes,
) -> None:
    """The draw is ``z @ A`` with AᵀA = `cov`. `normals` has a row for each call, more than d."""
    if not answers.explains:  # one call turns most edits down
        draw = _call(answers, diagonal, beside, normals[0]).value.ravel()
        if abs(_quadratic_form(diagonal, beside, draw) - normals[0] @ normals[0]) > 1e-6:
            raise Wrong("")
    replies = [_call(answers, diagonal, beside, z) for z in normals]
    draws, shown = np.array([reply.value.ravel() for reply in replies]), replies[0].shown
    weights = np.linalg.lstsq(normals, draws, rcond=None)[0]
    if not agree(normals @ weights, draws, 1e-6):
        message = "The draw is not a linear function of z. Draw nothing more, and add no constant."
        raise Wrong(message, shown=shown)
    actual = weights.T @ weights
    if agree(actual, cov, 1e-6):
        return
    message, right = "The draw has the wrong covariance.", np.isclose(actual, cov).mean()
    if not answers.explains:
        raise Wrong(message, right_share=right)
    covariances = {"Its covariance": printed(actual), "The right covariance": printed(cov)}
    raise Wrong(message, lookalike_of(actual, lookalikes, 1e-6), shown=shown | covariances)


def costs_in_proportion(answers: Answers) -> None:
    """Four times the length may take five times the steps, and no d×d array is held."""
    steps = []
    for dim in _SIZES:
        diagonal, beside, z = np.full(dim, 2.5), np.full(dim - 1, -1.0), np.cos(np.arange(dim))
        made = f"diagonal = np.full({dim}, 2.5)\nbeside = np.full({dim - 1}, -1.0)\n"
        made += f"z = np.cos(np.arange({dim}))"
        reply = _call(answers, diagonal, beside, z, made)
        draw, shown = reply.value.ravel(), {"Input": made}
        steps.append(reply.steps)
        if not agree(_quadratic_form(diagonal, beside, draw), z @ z, 1e-6):
            raise Wrong(f"At d = {dim} the draw has the wrong covariance.", shown=shown)
    if reply.peak_bytes > 4 * dim**2:
        message = f"At d = {dim} it holds {reply.peak_bytes / 1e6:.0f} MB, as a d×d array does."
        raise Wrong(message, MISTAKES["dense"], shown=shown)
    if steps[1] > 5 * steps[0] + 100:
        message = f"It takes {steps[0]} steps at d = {_SIZES[0]}, and {steps[1]} at d = {dim}."
        raise Wrong(f"{message} That grows faster than d.", MISTAKES["quadratic"], shown=shown)


def _quadratic_form(diagonal: Array, beside: Array, draw: Array) -> float:
    """For any root of the covariance, this is the sum of the squares of z."""
    return float(diagonal @ draw**2 + 2 * beside @ (draw[1:] * draw[:-1]))


def _call(answers: Answers, diagonal: Array, beside: Array, z: Array, made: str = "") -> Reply:
    arguments = {"diagonal": diagonal, "beside": beside, "z": z}
    forbid = {} if made else FACTORIZATIONS
    reply = answers.call(_NAME, arguments, forbid=forbid, shown_as=made, measure=bool(made))
    if reply.value.squeeze().shape != z.squeeze().shape:
        raise Wrong(f"The result has shape {reply.value.shape}, not {z.shape}.", shown=reply.shown)
    if not np.isfinite(reply.value).all():
        raise Wrong("The result holds NaN or inf.", shown=reply.shown)
    return reply
