"""Judging a function that returns a Cholesky factor."""

import numpy as np

from autograder.checking import Answers, Wrong

from .common import NO_MVNKIT, Array, first_mistake, require_arguments_intact

# Routines that give a triangular factor. Norms, ranks and eigenvalues stay allowed.
_FACTORIZATIONS = [
    "cho_factor",
    "cholesky",
    "cholesky_banded",
    "ldl",
    "lu",
    "lu_factor",
    "qr",
    "rq",
    "splu",
]
_FORBIDDEN = NO_MVNKIT | {"numpy": _FACTORIZATIONS, "scipy": _FACTORIZATIONS}


def returns_factor(
    answers: Answers,
    *,
    name: str,
    cov: Array,
    factor: Array,
    tolerance: float,
    lookalikes: dict[str, Array],
) -> None:
    """``name(cov)`` is `factor`. `lookalikes` holds what known mistakes would return."""
    reply = answers.call(name, {"cov": cov}, forbid=_FORBIDDEN)
    got = reply.value
    if got.shape != cov.shape:
        raise Wrong(f"The result has shape {got.shape}, not {cov.shape}.", shown=reply.shown)

    def close(left: Array, right: Array) -> Array:
        return np.isclose(left, right, rtol=0, atol=tolerance, equal_nan=True)

    missed = ~close(got, factor)
    if not missed.any():
        require_arguments_intact(reply)
        return

    k, j = np.argwhere(missed)[0]
    at_zero_pivot = k >= j and factor[j, j] == 0
    mistake = first_mistake(
        {
            "upper": close(got.T, factor).all(),
            "not cleared": close(np.tril(got), factor).all(),
            "truncated": cov.dtype.kind == "i" and (got == np.trunc(got)).all(),
            "negative radicand": at_zero_pivot and k == j and np.isnan(got[k, j]),
            "zero pivot": at_zero_pivot and k > j and not np.isfinite(got[k, j]),
            "jitter": (at_zero_pivot and k == j and 0 < got[k, j] < 0.05) or _is_jittered(got, cov),
        }
        | {key: close(got, lookalike).all() for key, lookalike in lookalikes.items()}
    )
    raise Wrong(
        f"The first wrong entry is L[{k}, {j}] = {got[k, j]:.8g}, "
        f"which should be {factor[k, j]:z.8g}.",
        mistake,
        shown=reply.shown,
    )


def _is_jittered(factor: Array, cov: Array) -> bool:
    excess = factor @ factor.T - cov
    jitter = excess[0, 0]
    rest = excess - jitter * np.eye(len(cov))
    return bool(0 < jitter < 0.01 and np.abs(rest).max() < jitter / 10)
