"""Stopping an endless loop in a practice check, where the system has a timer for that."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from .verdict import Interrupted


class _TimeIsUp(BaseException):
    """A student's ``except Exception`` must not catch it."""


@contextmanager
def time_limit(seconds: float | None) -> Iterator[None]:
    """Raise `Interrupted` after so much computing. Windows and the browser have no such timer."""
    is_possible = (
        hasattr(signal, "setitimer") and threading.current_thread() is threading.main_thread()
    )
    if not seconds or not is_possible:
        yield
        return

    def stop(*_: object) -> None:
        raise _TimeIsUp

    previous = signal.signal(signal.SIGVTALRM, stop)
    signal.setitimer(signal.ITIMER_VIRTUAL, seconds)
    try:
        yield
    except _TimeIsUp:
        raise Interrupted(
            f"One call went on for {seconds:g} seconds, the limit in grading. Is a loop endless?"
        ) from None
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, previous)
