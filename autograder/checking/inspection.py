"""The student's side of a check: look up a name or call a function, and report what happened.

Nothing here decides anything. It runs among the student's code, which can make it say whatever
it likes, but cannot learn from it what the right answer is.
"""

import io
import linecache
import traceback
import warnings
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, redirect_stderr, redirect_stdout
from typing import Any

import numpy as np

from .exceptions import shapes_on
from .hints.student_side import help_search
from .measuring import measuring
from .origins import assigned_from, watching
from .plain import Seed

MAX_ENTRIES = 2_000_000


def inspect(
    request: dict[str, Any],
    namespace: dict[str, Any],
    on_error: Callable[[BaseException], None] = lambda error: None,
) -> dict[str, Any]:
    try:
        with silence():
            if "about" in request or "program" in request:
                return help_search(request, namespace, _look_up)
            return _look_up(request, namespace)
    except NotImplementedError:
        return {"status": "blank"}
    except (Exception, SystemExit) as error:
        on_error(error)
        return {"status": "raised", "error": describe(error, namespace)}


def _look_up(request: dict[str, Any], namespace: dict[str, Any]) -> dict[str, Any]:
    if request["name"] not in namespace:
        return {"status": "undefined"}
    answer = namespace[request["name"]]
    if "arguments" in request:
        return _call(answer, request, namespace)
    if answer is None or answer is ...:
        return {"status": "blank"}
    if request.get("as_text"):
        return {"status": "ok", "text": str(answer)}
    if package := assigned_from(request["name"], request["forbid"], namespace):
        return {"status": "borrowed", "text": package}
    return _numbers(answer)


def _call(function: Any, request: dict[str, Any], namespace: dict[str, Any]) -> dict[str, Any]:
    if not callable(function):
        return {"status": "not callable", "text": type(function).__name__}
    originals = [
        np.random.default_rng(a.value) if isinstance(a, Seed) else a for a in request["arguments"]
    ]
    results, counts = [], {}
    with watching(request["forbid"], namespace) as noticed:
        for _ in range(request.get("times", 1)):
            arguments = [a.copy() if isinstance(a, np.ndarray) else a for a in originals]
            with ExitStack() as stack:
                if request.get("measure"):
                    counts = stack.enter_context(measuring(namespace))
                results.append(function(*arguments))
    if noticed:
        return {"status": "forbidden", "text": noticed[0]}
    result = results[0]
    if result is None and _has_no_body(function):
        return {"status": "blank"}
    if "times" in request:
        result = results
    elif "item" in request and result is not None:
        is_stack = isinstance(result, np.ndarray) and result.shape[:1] == (request.get("stacked"),)
        if not (is_stack or isinstance(result, tuple | list)) or len(result) <= request["item"]:
            return {"status": "too few"}
        result = result[request["item"]]
    pairs: Any = zip(arguments, originals, strict=True)
    changed = any(isinstance(b, np.ndarray) and not np.array_equal(a, b) for a, b in pairs)
    return _numbers(result) | {"changed": changed} | counts


def _has_no_body(function: object) -> bool:
    code = getattr(function, "__code__", None)
    return code is not None and not code.co_names and code.co_nlocals == code.co_argcount


def _numbers(value: object) -> dict[str, Any]:
    """Turn any container of numbers into an array, so that an answer's style does not matter."""
    if value is None:
        return {"status": "not numbers", "text": "None (is a return statement missing?)"}
    try:
        if isinstance(value, tuple) and len(value) < 10 and all(np.size(v) == 1 for v in value):
            value = [np.ravel(v)[0] for v in value]  # such as a 1-vector and a 1×1 matrix
        array = np.asarray(value)
        if array.dtype.kind == "O":  # fractions, decimals, symbolic numbers
            array = np.array([float(item) for item in array.flat]).reshape(array.shape)
    except (TypeError, ValueError):
        array = np.array("")
    if array.dtype.kind not in "biufc":
        text = f"a {type(value).__name__}"
        if isinstance(value, list | tuple | np.ndarray):
            text += " with rows of unequal length or entries that are not numbers"
        return {"status": "not numbers", "text": text}
    if array.size > MAX_ENTRIES:
        return {"status": "not numbers", "text": f"a huge array, of shape {array.shape}"}
    return {"status": "ok", "value": array}


class _Sink(io.TextIOBase):
    def write(self, text: str) -> int:
        return len(text)


@contextmanager
def silence() -> Iterator[None]:
    # nbgrader fails any test cell that writes to stderr, even if it is only a warning.
    with (
        _Sink() as sink,
        redirect_stdout(sink),
        redirect_stderr(sink),
        warnings.catch_warnings(),
    ):
        warnings.simplefilter("ignore")
        yield


def describe(error: BaseException, namespace: dict[str, Any]) -> str:
    """Return the exception, and the last line of the student's own code that it passed through."""
    text = f"{type(error).__name__}: {str(error)[:1000]}"
    steps = traceback.walk_tb(error.__traceback__)
    own = [(frame, line) for frame, line in steps if frame.f_globals is namespace]
    if own:
        frame, line = own[-1]
        code = frame.f_code
        source = linecache.getline(code.co_filename, line).strip()
        text += f"\nin {code.co_name}, at line {line} of its cell:\n    {source}"
        if shapes := shapes_on(source, frame):
            text += f"\nThere, {shapes}."
    return text
