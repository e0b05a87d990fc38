"""The judge's view of a student's answers, the same in a student's kernel and across a pipe."""

import sys
from collections.abc import Callable, Mapping
from dataclasses import KW_ONLY, dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .exceptions import explanation
from .origins import Forbidden
from .verdict import Interrupted, Unanswered, Wrong

MAX_TEXT = 1500
MAX_ENTRIES_SHOWN = 100
_OF_THE_INPUT = ("ok", "raised", "not numbers", "too few")
BLANK = "Not answered yet."


@dataclass(frozen=True)
class Reply:
    """What a call returned."""

    value: NDArray[Any]
    changed_its_arguments: bool
    _input: Callable[[], dict[str, str]]
    _: KW_ONLY
    #: Whether anyone will read why it is wrong. If not, a rule may skip naming the mistake.
    explains: bool = True
    #: With `measure`: the steps that the student's code took, and the most memory that it held.
    steps: int = 0
    peak_bytes: int = 0

    @property
    def shown(self) -> dict[str, str]:
        """The input and the output, as a failed check prints them."""
        if not self.explains:
            return {"Input": ""}
        printed = np.array2string(self.value, precision=5, suppress_small=True, threshold=60)
        return self._input() | {"Your result": printed[:MAX_TEXT]}


class Answers:
    """A student's answers. Both methods return an array of real numbers, or raise `Wrong`.

    Their `forbid` maps a package to the functions of it that must not be used; an empty list means
    all. `given` holds the data that the question gave this student.

    While edits of an answer are tried, `explains` is false, and a rule asks for `most_draws` at
    most. A rule that ignores both is still right, and only lets fewer edits be tried.
    """

    explains = True
    most_draws = sys.maxsize

    def __init__(
        self,
        ask: Callable[[dict[str, Any]], dict[str, Any]],
        given: Mapping[str, NDArray[Any]] | None = None,
    ) -> None:
        self._ask = ask
        self.given = given or {}
        #: The names that have been asked for.
        self.asked: list[str] = []

    def value(self, name: str, *, forbid: Forbidden | None = None) -> NDArray[Any]:
        """Return the value of a variable, as an array."""
        self.asked.append(name)
        return _numbers(self._ask({"name": name, "forbid": forbid or {}}), name, "is")

    def call(
        self,
        name: str,
        arguments: Mapping[str, Any],
        *,
        forbid: Forbidden | None = None,
        shown_as: str = "",
        item: int | None = None,
        stacked: int | None = None,
        times: int | None = None,
        measure: bool = False,
    ) -> Reply:
        """Call a function. The arguments go by position; their names are for the feedback.

        `shown_as` is code that makes the arguments, for those that are too large to print.
        `item` takes one of several results, which may also be the rows of an array if there are
        `stacked` of them. `times` repeats the call with the same generators, and stacks the
        results. `measure` counts its steps and memory.
        """
        self.asked.append(name)
        request: dict[str, Any] = {
            "name": name,
            "arguments": list(arguments.values()),
            "forbid": forbid or {},
        }

        options = {"item": item, "stacked": stacked, "times": times, "measure": measure or None}
        request |= {key: value for key, value in options.items() if value is not None}

        def shown() -> dict[str, str]:
            if not self.explains:
                return {}
            return {
                "Input": shown_as or "\n".join(_assignment(*item) for item in arguments.items())
            }

        try:
            reply = self._ask(request)
            value = _numbers(reply, name, "returned")
        except Interrupted as stop:
            stop.shown = shown() | stop.shown
            raise
        except Wrong as wrong:
            wrong.shown = shown() | wrong.shown if str(reply.get("status")) in _OF_THE_INPUT else {}
            raise
        counts = {key: n for key in ("steps", "peak_bytes") if type(n := reply.get(key)) is int}
        return Reply(value, reply.get("changed") is True, shown, explains=self.explains, **counts)


def _assignment(name: str, value: object) -> str:
    """Return a line that the student can paste into a cell."""
    if not isinstance(value, np.ndarray):
        return f"{name} = {value!r}"
    if value.size > MAX_ENTRIES_SHOWN:
        return f"# {name} is an array of shape {value.shape}"
    opening = f"{name} = np.array("
    entries = str(value.tolist()).replace("], ", "],\n" + " " * (len(opening) + 1))
    return f"{opening}{entries})"


def _numbers(reply: dict[str, Any], name: str, verb: str) -> NDArray[Any]:
    value, text = reply.get("value"), reply.get("text", reply.get("error"))
    text = text[:MAX_TEXT].encode("utf-8", "replace").decode() if isinstance(text, str) else ""
    match reply.get("status"):
        case str("ok") if isinstance(value, np.ndarray):
            if np.iscomplexobj(value) and value.imag.any():
                raise Wrong(f"{name} {verb} complex numbers, where real ones are due.")
            return value.real.astype(np.float64, copy=False)
        case str("undefined"):
            raise Unanswered(
                f"Not answered yet: no cell that ran before this check defines {name}. "
                "If yours should have, see whether it stopped with an error."
            )
        case str("blank"):
            raise Unanswered(BLANK)
        case str("raised"):
            message = f"{name} raised an exception. {explanation(text)}".strip()
            raise Wrong(message, shown={"Exception": text})
        case str("forbidden"):
            raise Wrong(f"{name} calls {text}, which this question does not allow.")
        case str("borrowed"):
            raise Wrong(f"{name} is computed by {text}, which this question does not allow.")
        case str("not callable"):
            raise Wrong(f"{name} must be a function, but its type is {text}. Was it reassigned?")
        case str("too few"):
            raise Wrong(
                f"{name} returned too few results. Put them all after return, with commas between."
            )
        case str("not numbers"):
            raise Wrong(f"{name} {verb} {text}, where numbers are due.")
    raise Wrong(f"{name} gave a reply that could not be read.")
