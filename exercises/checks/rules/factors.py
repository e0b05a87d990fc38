"""Judging a function that returns a Cholesky factor."""

from typing import Any

import numpy as np

from autograder.checking import Answers, Reply, Wrong

from .common import (
    NO_MVNKIT,
    Array,
    Lookalikes,
    first_mistake,
    lookalike_of,
)
from .mistakes import MISTAKES

# Routines that give a triangular factor. Norms, ranks and eigenvalues stay allowed.
_ROUTINES = [
    *("cholesky", "cho_factor", "cholesky_banded", "ldl", "lu", "lu_factor", "splu", "qr", "rq"),
    *("LDLdecomposition", "LUdecomposition", "QRdecomposition"),
]
_LAPACK = [kind + job for kind in "sdcz" for job in ("potrf", "pstrf", "pbtrf", "posv", "getrf")]
FACTORIZATIONS = (
    NO_MVNKIT
    | dict.fromkeys(["numpy", "scipy", "sympy", "mpmath"], _ROUTINES)
    | {"compiled": [*_LAPACK, "get_lapack_funcs", "cholesky_lo", "cholesky_up"]}
)


def returns_factor(
    answers: Answers, *, name: str, cov: Array, factor: Array, tolerance: float, slips: Lookalikes
) -> None:
    """``name(cov)`` is `factor`. `slips` has what known mistakes make of it."""
    reply = _call(answers, name, cov, factor)
    got = reply.value
    if got.shape != cov.shape:
        raise Wrong(f"The result has shape {got.shape}, not {cov.shape}.", shown=reply.shown)

    def close(left: Array, right: Array) -> Array:
        return np.isclose(left, right, rtol=0, atol=tolerance, equal_nan=True)

    missed = ~(np.abs(got - factor) <= tolerance)
    if not missed.any():
        return
    if not answers.explains:
        raise Wrong("", right_share=1 - missed.mean())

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
    )
    raise Wrong(
        f"The first wrong entry is L[{k}, {j}] = {got[k, j]:.8g}, "
        f"which should be {factor[k, j]:z.8g}.",
        mistake or lookalike_of(got, slips, 1e-9),
        shown=reply.shown,
    )


def factors_every_size(answers: Answers, *, cases: list[dict[str, Any]]) -> None:
    """`returns_factor` for each case. They are of the sizes 1, 2, 3, 4 and upwards."""

    def fault(case: dict[str, Any]) -> Wrong | None:
        try:
            returns_factor(answers, **case)
        except Wrong as wrong:
            return wrong
        return None

    faults = ((passed, fault(case)) for passed, case in enumerate(cases))
    passed, first = next(((passed, wrong) for passed, wrong in faults if wrong), (0, None))
    if first is None:
        return
    first.right_share = (passed + first.right_share) / len(cases)
    if answers.explains and first.mistake and passed < 3:
        # A name must hold for the 4×4 matrix too. At 2×2, many slips give the same.
        larger = fault(cases[3])
        if larger and larger.mistake != first.mistake:
            first.mistake = None
    if (
        answers.explains
        and not first.mistake
        and not fault(cases[2])
        and (larger := fault(cases[3]))
    ):
        stops_at_three = "shape (3, 3)" in str(larger) or "L[3, 0] = 0," in str(larger)
        first.mistake = first_mistake({"three by three": stops_at_three})
    raise first


def _call(answers: Answers, name: str, cov: Array, factor: Array) -> Reply:
    """Python's own arithmetic raises where NumPy's gives NaN."""
    try:
        return answers.call(name, {"cov": cov}, forbid=FACTORIZATIONS)
    except Wrong as wrong:
        exception = wrong.shown.get("Exception", "")
        if not factor.diagonal().all():
            if exception.startswith("ZeroDivisionError"):
                wrong.mistake = MISTAKES["zero pivot"]
            elif "math domain" in exception or "expected a nonnegative" in exception:
                wrong.mistake = MISTAKES["negative radicand"]
        raise


def _is_jittered(factor: Array, cov: Array) -> bool:
    excess = factor @ factor.T - cov
    jitter = excess[0, 0]
    rest = excess - jitter * np.eye(len(cov))
    return bool(len(cov) > 1 and 0 < jitter < 0.01 and np.abs(rest).max() < jitter / 1000)
