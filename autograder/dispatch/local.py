"""Where jobs run: in threads of this process, or on a Dask cluster."""

import os
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import closing, contextmanager
from dataclasses import dataclass

from threadpoolctl import threadpool_limits

from ..run.fork_server import ForkServer
from .jobs import GradingContext, Job, JobResult, Worker

# The judge's share of a job holds Python's lock, so more threads would only wait for it.
_MOST_THREADS = 6


@dataclass(frozen=True)
class Pool:
    submit: Callable[[Job], "Future[JobResult]"]
    #: How many jobs it can run at once, just now.
    capacity: Callable[[], int]


@contextmanager
def local_pool(context: GradingContext, fork_server: ForkServer | None = None) -> Iterator[Pool]:
    """Open a pool of threads. A fork server that was started ahead saves a second or two."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    count = min((cores or 1) + 1, _MOST_THREADS)
    threads = ThreadPoolExecutor(count)
    try:
        # The worker closes first: it kills the processes that the threads may be waiting for.
        with threadpool_limits(1), closing(Worker(context, fork_server)) as worker:
            yield Pool(lambda job: threads.submit(worker.run, job), lambda: count)
    finally:
        threads.shutdown(cancel_futures=True)
