"""Where jobs run: in threads of this process, or on a Dask cluster."""

import os
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import closing, contextmanager
from dataclasses import dataclass

from threadpoolctl import threadpool_limits

from .jobs import GradingContext, Job, JobResult, Worker

# The judge's share of a job holds Python's lock, so more threads would only wait for it.
_MOST_THREADS = 6


@dataclass(frozen=True)
class Pool:
    submit: Callable[[Job], "Future[JobResult]"]
    #: How many jobs it can run at once, just now.
    capacity: Callable[[], int]


@contextmanager
def local_pool(context: GradingContext) -> Iterator[Pool]:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    count = min((cores or 1) + 1, _MOST_THREADS)
    threads = ThreadPoolExecutor(count)
    try:
        # The worker closes first: it kills the processes that the threads may be waiting for.
        with threadpool_limits(1), closing(Worker(context)) as worker:
            yield Pool(lambda job: threads.submit(worker.run, job), lambda: count)
    finally:
        threads.shutdown(cancel_futures=True)
