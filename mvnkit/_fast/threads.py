"""Our threads in place of BLAS's.

A threaded BLAS cannot share out the drawing of normals, and rounds differently for each number of
threads. So we hold it to one, and give whole blocks of rows to as many threads as it was allowed.
"""

import os
import threading
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import AbstractContextManager, ExitStack, contextmanager, nullcontext
from functools import cache
from typing import Any

from threadpoolctl import ThreadpoolController

#: No BLAS spreads a job on fewer numbers than this over threads.
_SMALL = 400


@cache
def _blas() -> Any:
    return ThreadpoolController().select(user_api="blas")


class _Hold:
    """BLAS's setting is global: the first caller in lowers it, and the last one out restores it."""

    def __init__(self) -> None:
        self.reset()

    def reset(self) -> None:
        self._lock, self._restore = threading.Lock(), ExitStack()
        self._holders = self._allowed = 0

    @contextmanager
    def __call__(self) -> Iterator[int]:
        with self._lock:
            if not self._holders:
                counts = [library.num_threads for library in _blas().lib_controllers]
                self._allowed = min(counts, default=os.cpu_count() or 1)
                self._restore.enter_context(_blas().limit(limits=1))
            self._holders += 1
        try:
            yield self._allowed
        finally:
            with self._lock:
                self._holders -= 1
                if not self._holders:
                    self._restore.close()


_hold = _Hold()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_hold.reset)


def repeatable(size: int) -> AbstractContextManager[object]:
    """Inside, linear algebra on `size` numbers gives the same bits on any number of threads."""
    return nullcontext() if size < _SMALL else _hold()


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
