"""Running an edited answer apart from the student's variables, for a bounded number of steps."""

import math
import random
import re
import traceback
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from copy import deepcopy
from functools import lru_cache
from types import CodeType, FrameType
from typing import Any

import numpy as np

from ..measuring import at_each_line
from .probe import NOTE, kind_of, with_notes
from .program import Program, program_of

Request = dict[str, Any]
LookUp = Callable[[Request, dict[str, Any]], Request]

_FILE = "<edited answer>"
#: Growth shows in the first rounds of a loop, so after these steps it is looked for less often.
_WATCHFUL_STEPS, _STEPS_BETWEEN_LOOKS = 120, 5
# Given a NaN, LAPACK prints from C in these, or never returns.
_UPSET_BY_NAN = re.compile("polyfit|Polynomial|lstsq|svd|pinv|matrix_rank|multivariate_normal")
_programs: dict[str, Program] = {}


class _Runaway(BaseException):
    """The edit loops for ever, or something in it grows without end."""


def help_search(request: Request, namespace: dict[str, Any], look_up: LookUp) -> Request:
    """Tell the code behind a name, or reply to an ordinary request from an edit of that code."""
    name = request["name"]
    if "about" in request:
        if not (program := program_of(name, namespace)):
            return {}
        _programs[name] = program
        return {"source": program.source}

    source, given = request["program"], _programs[name].given
    scope = {key: _own_copy(value) for key, value in given.items()}
    kinds: dict[str, Any] = {}
    steps = calls = 0

    def note(span: str, value: Any) -> Any:
        kinds[span] = kind_of(value)
        return value

    def count(frame: FrameType) -> None:
        nonlocal steps
        steps += 1
        if steps > request["most_steps"]:
            raise _Runaway
        if steps < _WATCHFUL_STEPS or not steps % _STEPS_BETWEEN_LOOKS:
            for value in frame.f_locals.values():
                if _size(value) > request["most_entries"]:
                    raise _Runaway

    def count_call() -> None:
        nonlocal calls
        calls += 1
        if calls > 10 * request["most_steps"]:
            raise _Runaway

    scope[NOTE] = note
    try:
        pieces = _compiled(source, bool(request.get("probe")))
        with ExitStack() as stack:
            if _may_draw_globally(source, given):
                stack.enter_context(_own_global_generators())
            if _UPSET_BY_NAN.search(source):
                stack.enter_context(np.errstate(divide="raise", invalid="raise", over="raise"))
            with at_each_line(scope, count, count_call):
                for code in pieces:
                    exec(code, scope)
                reply = look_up(request, scope)
    except (Exception, _Runaway) as error:
        frames = traceback.walk_tb(error.__traceback__)
        lines = [line for frame, line in frames if frame.f_code.co_filename == _FILE]
        reply = {"status": "raised", "error": type(error).__name__, "line": (lines or [0])[-1]}
    return reply | {"all_steps": steps, "kinds": kinds}


def _compiled(source: str, is_probe: bool) -> list[CodeType]:
    """Compile the functions before the last apart, since few edits touch them."""
    if is_probe:
        return [compile(with_notes(source), _FILE, "exec")]
    split = source.rfind("\ndef ") + 1
    earlier, last = source[:split], source[split:]
    return [_code(earlier), _code("\n" * earlier.count("\n") + last)]


@lru_cache(maxsize=4)
def _code(source: str) -> CodeType:
    return compile(source, _FILE, "exec")


def _own_copy(value: Any) -> Any:
    is_data = isinstance(value, np.ndarray | list | tuple | np.random.Generator)
    return deepcopy(value) if is_data else value


def _size(value: Any) -> float:
    """Estimate the entries, going by the last. A list that holds itself has no end to NumPy."""
    size = 1
    for _ in range(4):
        if type(value) not in (list, tuple) or not value:
            inner = value.bit_length() if type(value) is int else getattr(value, "size", 1)
            return size * inner if type(inner) is int else size
        size, value = size * len(value), value[-1]
    return math.inf


def _may_draw_globally(source: str, given: dict[str, Any]) -> bool:
    origins = (
        f"{getattr(each, '__module__', '')} {getattr(each, '__name__', '')}"
        for each in given.values()
    )
    is_method = any(hasattr(getattr(each, "__self__", None), "seed") for each in given.values())
    return is_method or "rvs" in source or any("random" in each for each in (source, *origins))


@contextmanager
def _own_global_generators() -> Iterator[None]:
    """Make the draws the same at each search, and leave the student's seed as it was."""
    states = np.random.get_state(), random.getstate()
    np.random.seed(0)
    random.seed(0)
    try:
        yield
    finally:
        np.random.set_state(states[0])
        random.setstate(states[1])
