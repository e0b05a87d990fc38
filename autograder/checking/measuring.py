"""Counting the work of a student's code. Unlike its time, that is the same on every machine."""

import sys
import tracemalloc
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from types import FrameType
from typing import Any

_BYTES_IN_A_STEP = 1000


@contextmanager
def at_each_line(
    namespace: dict[str, Any],
    action: Callable[[FrameType], None],
    in_libraries: Callable[[], None] = lambda: None,
) -> Iterator[None]:
    """Call `action` before each line of the student's, and `in_libraries` at other calls."""

    def trace_lines(frame: FrameType, event: str, _: object) -> Any:
        if event == "line":
            action(frame)
        return trace_lines

    def trace_calls(frame: FrameType, *_: object) -> Any:
        if frame.f_globals is namespace:
            return trace_lines
        return in_libraries()

    previous = sys.gettrace()
    sys.settrace(trace_calls)
    try:
        yield
    finally:
        sys.settrace(previous)


@contextmanager
def measuring(namespace: dict[str, Any]) -> Iterator[dict[str, int]]:
    """Give a table that afterwards has the steps that were taken, and the most memory held.

    A step is a line that ran, or some bytes that it took up, so a new array in a loop shows.
    """
    counts = {"steps": 0, "peak_bytes": 0}
    was_tracing = tracemalloc.is_tracing()
    tracemalloc.start()
    tracemalloc.reset_peak()
    start = held = tracemalloc.get_traced_memory()[0]

    def count(_: FrameType | None = None) -> None:
        nonlocal held
        now, peak = tracemalloc.get_traced_memory()
        counts["steps"] += 1 + max(peak - held, 0) // _BYTES_IN_A_STEP
        counts["peak_bytes"] = max(counts["peak_bytes"], peak - start)
        held = now
        tracemalloc.reset_peak()

    try:
        with at_each_line(namespace, count):
            yield counts
        count()
    finally:
        if not was_tracing:
            tracemalloc.stop()
