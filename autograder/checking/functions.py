"""A question on a function, from its inputs and a reference."""

from collections.abc import Callable, Collection, Mapping, Sequence
from contextlib import suppress
from copy import deepcopy
from dataclasses import asdict, dataclass
from functools import partial
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .comparing import keeps_arguments, returns
from .origins import Forbidden
from .question import Part, Question
from .verdict import Mistake, Section

#: The share of a question's points that is for its details.
DETAILS = 1 / 8
_SWAPPED = Mistake("In the other order", "This is right for another of the results. Reorder them.")

Arguments: TypeAlias = Mapping[str, Any]
Results: TypeAlias = dict[str, NDArray[Any]]


def function_question(
    name: str,
    section: Section,
    inputs: Callable[[np.random.Generator], Sequence[Arguments]],
    reference: Callable[..., Any],
    *,
    edge_cases: Callable[[np.random.Generator], Mapping[str, Arguments]] | None = None,
    either_sign: Collection[str] = (),
    mistakes: Mapping[Mistake, Callable[..., Any]] | None = None,
    tolerance: float = 1e-6,
    forbid: Forbidden | None = None,
) -> Question:
    """Return the question whose answer is a function `name` that agrees with `reference`.

    `inputs` draws the arguments of several calls, smallest first. If the function has several
    results, `reference` returns a table of them by their titles, and each is a part. In those
    whose titles are in `either_sign`, any column may be negated, as an eigenvector may.

    An eighth of the points is for leaving the arguments unchanged, and for the `edge_cases`, which
    draws the arguments of further calls by their descriptions. `mistakes` has a function like
    `reference` for each known mistake, which may leave out the results that it does not affect.
    Students get none of these functions.
    """
    model = _Model(name, reference, either_sign, mistakes or {}, tolerance, forbid or {})

    def parts(rng: np.random.Generator) -> list[Part]:
        calls = [model.trials(arguments) for arguments in inputs(rng)]
        if not calls:
            raise ValueError(f"the inputs of {name} are empty, so anything would pass")
        titles = list(calls[0])
        share = (1 - DETAILS) / len(titles)
        main = [Part(title, [call[title] for call in calls], share) for title in titles]

        intact = [
            partial(keeps_arguments, **{key: trial.keywords[key] for key in ("name", "call")})
            for trial in main[0].trials
        ]
        edges = [
            trial
            for case, arguments in (edge_cases(rng) if edge_cases else {}).items()
            for trial in model.trials(arguments, case).values()
        ]
        share = DETAILS / 2 if edges else DETAILS
        unchanged = Part("The arguments stay unchanged", intact, share, needs_first=True)
        if not edges:
            return [*main, unchanged]
        return [*main, Part("Edge cases", edges, share, needs_all=True), unchanged]

    return Question(name, section, parts)


@dataclass(frozen=True)
class _Model:
    """What is known of the right function, and of wrong ones."""

    name: str
    reference: Callable[..., Any]
    either_sign: Collection[str]
    mistakes: Mapping[Mistake, Callable[..., Any]]
    tolerance: float
    forbid: Forbidden

    def trials(self, arguments: Arguments, case: str = "") -> dict[str, "partial[None]"]:
        """Return a trial of each result of this call, by its title."""
        right, slipped = _results(self.reference, arguments), self._slipped(arguments)
        if unknown := set(self.either_sign).union(*slipped.values()) - set(right):
            raise ValueError(f"{self.name} has the results {list(right)}, and no {min(unknown)!r}")
        several = len(right) > 1
        can_stack = several and len({value.shape for value in right.values()}) == 1
        return {
            title: partial(
                returns,
                name=self.name,
                call={
                    "arguments": dict(arguments),
                    "item": position if several else None,
                    "stacked": len(right) if can_stack else None,
                },
                forbid=dict(self.forbid),
                expected=expected,
                either_sign=title in self.either_sign,
                tolerance=self.tolerance,
                lookalikes=_lookalikes(title, right, slipped),
                case=f"{case}, in “{title}”" if case and several else case,
            )
            for position, (title, expected) in enumerate(right.items())
        }

    def _slipped(self, arguments: Arguments) -> dict[Mistake, Results]:
        slipped = {}
        for mistake, function in self.mistakes.items():
            # On some shapes a mistake leads to an exception, and so to no result.
            with suppress(ValueError), np.errstate(all="ignore"):
                slipped[mistake] = _results(function, arguments)
        return slipped


def _results(function: Callable[..., Any], arguments: Arguments) -> Results:
    result = function(*deepcopy(dict(arguments)).values())
    titled = result if isinstance(result, Mapping) else {"The result": result}
    return {title: np.asarray(value, dtype=float) for title, value in titled.items()}


def _lookalikes(title: str, right: Results, slipped: Mapping[Mistake, Results]) -> list[Any]:
    """Return each mistake with what it makes of this result."""
    pairs = [(mistake, each[title]) for mistake, each in slipped.items() if title in each]
    pairs += [(_SWAPPED, value) for other, value in right.items() if other != title]
    return [[asdict(mistake), value] for mistake, value in pairs]
