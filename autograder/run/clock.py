"""Time limits. They count CPU, so that a grade does not depend on what else the machine does."""

import math
import signal
from collections.abc import Iterator
from contextlib import contextmanager

#: Code that only waits is stopped after so many times its limit, by the clock on the wall.
WALL_FACTOR = 10
#: What follows a stopped statement still runs, and is stopped in turn after so many seconds.
_SECONDS_FOR_THE_REST = 1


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

    def interrupt(number: int, _: object) -> None:
        raise OutOfTime((out_of_cpu if number == signal.SIGPROF else out_of_patience)(seconds))

    signal.signal(signal.SIGPROF, interrupt)
    signal.signal(signal.SIGALRM, interrupt)
    signal.setitimer(signal.ITIMER_PROF, seconds, _SECONDS_FOR_THE_REST)
    signal.setitimer(signal.ITIMER_REAL, WALL_FACTOR * seconds, WALL_FACTOR * _SECONDS_FOR_THE_REST)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)
        signal.setitimer(signal.ITIMER_REAL, 0)
