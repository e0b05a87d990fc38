"""Time limits. They count CPU, so that a grade does not depend on what else the machine does."""

import math
import signal
import time
from collections.abc import Iterator
from contextlib import contextmanager

#: Code that only waits is stopped after so many times its limit, by the clock on the wall.
WALL_FACTOR = 10
#: What follows a stopped statement still runs, and is stopped in turn after so many seconds.
SECONDS_FOR_THE_REST = 1
#: Tests often set alarms of their own, so we leave SIGALRM alone, and the grader sends this one.
INTERRUPT = signal.SIGPROF


class OutOfTime(BaseException):
    """This is no Exception, so that a student's ``except Exception`` does not swallow it."""


def out_of_cpu(seconds: float) -> str:
    return f"There was no result after {seconds:g} seconds of computing. Is there an endless loop?"


def out_of_patience(seconds: float) -> str:
    return f"There was no result after {WALL_FACTOR * seconds:g} seconds of waiting."


@contextmanager
def time_limit(seconds: float) -> Iterator[None]:
    """Interrupt gently, so that what is defined survives. If this fails, the grader kills."""
    if math.isinf(seconds):
        yield
        return

    end_of_patience = time.monotonic() + WALL_FACTOR * seconds

    def interrupt(*_: object) -> None:
        if is_running:
            has_waited = time.monotonic() >= end_of_patience
            raise OutOfTime((out_of_patience if has_waited else out_of_cpu)(seconds))

    is_running = True
    signal.signal(INTERRUPT, interrupt)
    signal.setitimer(signal.ITIMER_PROF, seconds, SECONDS_FOR_THE_REST)
    try:
        yield
    finally:
        is_running = False
        signal.setitimer(signal.ITIMER_PROF, 0)
