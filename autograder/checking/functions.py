"""A question on a function, from its inputs and a reference."""

from collections.abc import Callable, Mapping, Sequence
from copy import deepcopy
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .answers import Answers
from .origins import Forbidden
from .question import Part, Question
from .verdict import Mistake, Section, Wrong

#: The share of a question's points that is for its details.
DETAILS = 1 / 8
_OVERWRITTEN = Mistake("Argument overwritten", "The caller still needs that array. Work on a copy.")


def function_question(
    name: str,
    section: Section,
    inputs: Callable[[np.random.Generator], Sequence[Mapping[str, Any]]],
    reference: Callable[..., Any],
    *,
    mistakes: Mapping[Mistake, Callable[..., Any]] | None = None,
    tolerance: float = 1e-6,
    forbid: Forbidden | None = None,
) -> Question:
    """Return the question whose answer is a function `name` that agrees with `reference`.

    `inputs` draws the arguments of several calls, smallest first. If the function has several
    results, `reference` returns a table of them by their titles, and each is a part. An eighth of
    the points is for leaving the arguments unchanged. `mistakes` has a function like `reference`
    for each known mistake. Students get none of these functions.
    """

    def results(function: Callable[..., Any], arguments: dict[str, Any]) -> dict[str, NDArray[Any]]:
        result = function(*deepcopy(arguments).values())
        titled = result if isinstance(result, Mapping) else {"The result": result}
        return {title: np.asarray(value, dtype=float) for title, value in titled.items()}

    def parts(rng: np.random.Generator) -> list[Part]:
        trials: dict[str, list[partial[None]]] = {}
        intact = []
        for arguments in map(dict, inputs(rng)):
            right = results(reference, arguments)
            slipped = {each: results(made, arguments) for each, made in (mistakes or {}).items()}
            for position, (title, expected) in enumerate(right.items()):
                item = position if len(right) > 1 else None
                trial = partial(
                    returns,
                    name=name,
                    arguments=arguments,
                    item=item,
                    expected=expected,
                    lookalikes=[[m.name, m.advice, each[title]] for m, each in slipped.items()],
                    tolerance=tolerance,
                    forbid=dict(forbid or {}),
                )
                trials.setdefault(title, []).append(trial)
            intact.append(partial(keeps_arguments, name=name, arguments=arguments, item=item))
        return [
            *(Part(title, each, (1 - DETAILS) / len(trials)) for title, each in trials.items()),
            Part("The arguments stay unchanged", intact, DETAILS, needs_first=True),
        ]

    return Question(name, section, parts)


def returns(
    answers: Answers,
    *,
    name: str,
    arguments: dict[str, Any],
    item: int | None,
    expected: NDArray[Any],
    lookalikes: list[Any],
    tolerance: float,
    forbid: Forbidden,
) -> None:
    reply = answers.call(name, arguments, forbid=forbid, item=item)
    got = reply.value
    if expected.ndim < 2 and got.squeeze().shape == expected.squeeze().shape:
        got = got.reshape(expected.shape)  # a vector may come as a row or as a column
    if got.shape != expected.shape:
        raise Wrong(f"The result has shape {got.shape}, not {expected.shape}.", shown=reply.shown)
    missed = ~(np.abs(got - expected) <= tolerance * (1 + np.abs(expected)))
    if missed.any():
        at = tuple(np.argwhere(missed)[0].tolist())
        which = f"The first wrong entry is {list(at)}, which" if at else "The result"
        message = f"{which} is {got[at]:.7g}, and should be {expected[at]:z.7g}."
        alike = [
            Mistake(*words)
            for *words, value in (lookalikes if answers.explains else [])
            if value.shape == got.shape and np.allclose(got, value, tolerance, tolerance, True)
        ]
        mistake = alike[0] if len(alike) == 1 else None
        raise Wrong(message, mistake, shown=reply.shown, right_share=1 - missed.mean())


def keeps_arguments(
    answers: Answers, *, name: str, arguments: dict[str, Any], item: int | None = None
) -> None:
    reply = answers.call(name, arguments, item=item)
    if reply.changed_its_arguments:
        raise Wrong("The call changed its input.", _OVERWRITTEN, shown=reply.shown)
