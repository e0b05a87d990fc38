"""Our threads in place of BLAS's.

A threaded BLAS cannot share out the drawing of normals, or the many short steps of a substitution.
So for those we hold it to one thread, and give blocks of rows to as many threads as it was allowed.
Its setting belongs to the whole process, so `benchmarks/holding.py` shows what each hold gains.
"""

import os
import threading
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import AbstractContextManager, contextmanager, nullcontext
from functools import cache
from typing import Any

from threadpoolctl import ThreadpoolController

#: Below this size BLAS uses one thread of its own accord, and above that its threads pay.
_SMALL, _LARGE = 64, 320
_NO_HOLD = nullcontext()


@cache
def _blas() -> Any:
    return ThreadpoolController().select(user_api="blas")


class _Hold:
    """One thread holds at a time, since threadpoolctl lets only that thread restore the setting.

    The others wait, which costs little: the holder is using every core that it may.
    """

    def __init__(self) -> None:
        self._lock = threading.RLock()
        self._limiter: Any = None

    @contextmanager
    def __call__(self) -> Iterator[int]:
        with self._lock:
            counts = [library.num_threads or 1 for library in _blas().lib_controllers]
            if max(counts, default=1) > 1:
                self._limiter = _blas().limit(limits=1).__enter__()
                try:
                    yield min(counts)
                finally:
                    self._release()
                return
        yield min(counts, default=os.cpu_count() or 1)

    def _release(self) -> None:
        limiter, self._limiter = self._limiter, None
        if limiter:
            limiter.__exit__(None, None, None)

    def reset_after_fork(self) -> None:
        """The holder's thread does not exist in the child, so it would never let go."""
        self._lock = threading.RLock()
        self._release()


_hold = _Hold()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_hold.reset_after_fork)


def one_thread_if_small(*shape: int) -> AbstractContextManager[object]:
    """Hold BLAS for work on a matrix of this shape, if waking its threads would cost more."""
    return _hold() if _SMALL <= max(shape) <= _LARGE else _NO_HOLD


def in_blocks(work: Callable[[slice], None], rows: int, block_rows: int) -> None:
    """Call `work` on each block of rows, in parallel. The blocks do not depend on the threads."""
    blocks = deque(slice(at, min(at + block_rows, rows)) for at in range(0, rows, block_rows))

    def take_blocks() -> None:
        try:
            while block := _next_of(blocks):
                work(block)
        finally:
            blocks.clear()  # after an error or Ctrl-C, the other threads stop too

    with _hold() as allowed:
        # Each thread holds a few blocks of scratch, which must stay small beside the whole.
        helpers = min(allowed, len(blocks), max(2, len(blocks) // 8)) - 1
        helping = [_pool(os.getpid()).submit(take_blocks) for _ in range(helpers)]
        try:
            take_blocks()
        finally:
            for helper in helping:
                if not helper.cancel():
                    helper.result()


@cache
def _pool(process: int) -> ThreadPoolExecutor:
    """Kept, since a new thread is slow to find a free core. A forked process needs its own."""
    return ThreadPoolExecutor(thread_name_prefix="mvnkit")


def _next_of(blocks: deque[slice]) -> slice | None:
    try:
        return blocks.popleft()
    except IndexError:
        return None
