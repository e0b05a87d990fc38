"""The rules that `function_question` makes its trials of."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from .answers import Answers, Reply
from .origins import Forbidden
from .verdict import Mistake, Section, Wrong

_OVERWRITTEN = Mistake("Argument overwritten", "The caller still needs that array. Work on a copy.")
_TRANSPOSED = Mistake("Transposed", "Your rows are the columns of the right matrix.")


def returns(
    answers: Answers,
    *,
    name: str,
    call: dict[str, Any],
    forbid: Forbidden,
    expected: NDArray[Any],
    either_sign: bool,
    tolerance: float,
    lookalikes: list[Any],
    case: str,
) -> None:
    """Require that the result is `expected`. A failure's message starts with the `case`."""

    def is_alike(got: NDArray[Any], value: NDArray[Any]) -> bool:
        got, value = _comparable(got, value, either_sign)
        return got.shape == value.shape and np.allclose(got, value, tolerance, tolerance, True)

    def mistake_in(got: NDArray[Any]) -> Mistake | None:
        """Return the mistake that leads to this very result, unless two different ones do."""
        alike = {_mistake(**fields) for fields, value in lookalikes if is_alike(got, value)}
        if not alike and expected.ndim == 2 and is_alike(got.T, expected):
            return _TRANSPOSED
        return alike.pop() if len(alike) == 1 else None

    reply = None
    try:
        reply = answers.call(name, **call, forbid=forbid)
        _require_value(reply, expected, either_sign, tolerance)
    except Wrong as wrong:
        if reply and answers.explains:
            wrong.mistake = mistake_in(reply.value)
        if case:
            wrong.args = (f"{case}. {wrong}",)
        raise


def keeps_arguments(answers: Answers, *, name: str, call: dict[str, Any]) -> None:
    reply = answers.call(name, **call)
    if reply.changed_its_arguments:
        raise Wrong("The call changed its input.", _OVERWRITTEN, shown=reply.shown)


def _require_value(
    reply: Reply, expected: NDArray[Any], either_sign: bool, tolerance: float
) -> None:
    got, expected = _comparable(reply.value, expected, either_sign)
    if got.shape != expected.shape:
        raise Wrong(f"The result has shape {got.shape}, not {expected.shape}.", shown=reply.shown)
    missed = ~(np.abs(got - expected) <= tolerance * (1 + np.abs(expected)))
    if missed.any():
        at = tuple(np.argwhere(missed)[0].tolist())
        which = f"The first wrong entry is {list(at)}, which" if at else "The result"
        message = f"{which} is {got[at]:.7g}, and should be {expected[at]:z.7g}."
        raise Wrong(message, shown=reply.shown, right_share=1 - missed.mean())


def _comparable(
    got: NDArray[Any], due: NDArray[Any], either_sign: bool
) -> tuple[NDArray[Any], NDArray[Any]]:
    """Return both, with the differences that do not count taken out."""
    if due.ndim < 2 and got.squeeze().shape == due.squeeze().shape:
        got = got.reshape(due.shape)  # a vector may come as a row or as a column
    if either_sign and got.shape == due.shape:
        due = np.where(np.sum(got * due, axis=0) < 0, -due, due)
    return got, due


def _mistake(name: str, advice: str, section: dict[str, Any] | None) -> Mistake:
    return Mistake(name, advice, Section(**section) if section else None)
