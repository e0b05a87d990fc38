"""Timing rivals against each other in one run."""

import time
import tracemalloc
from collections.abc import Callable

Job = Callable[[], object]
#: Only jobs too small for BLAS's threads get this many rounds.
_MANY = 100


def best_times(jobs: list[Job], *, rounds: int = 11, calls: int = 1) -> list[float]:
    """The least seconds a call for each job. They take turns, so that noise hits all alike."""
    best = [float("inf")] * len(jobs)
    for _ in range(rounds):
        for position, job in enumerate(jobs):
            if rounds < _MANY:
                time.sleep(0.15)  # BLAS threads spin for a while after the job before
            start = time.perf_counter()
            for _ in range(calls):
                job()
            best[position] = min(best[position], (time.perf_counter() - start) / calls)
    return best


def peak_bytes(job: Job) -> int:
    """The most memory that `job` allocates at once, its result included."""
    tracemalloc.start()
    try:
        job()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def report(
    name: str, target: float, ours: Job, *peers: Job, calls: int = 1, rounds: int = 11
) -> float:
    """Print our time, the quickest peer's and their ratio, and return ours."""
    own, *others = best_times([ours, *peers], calls=calls, rounds=rounds)
    ratio = min(others) / own
    print(
        f"{name:38} {own * 1e3:9.3f} ms {min(others) * 1e3:9.3f} ms {ratio:7.2f}x "
        f"(target {target:g}x){'' if ratio >= target else '  MISSED'}",
        flush=True,
    )
    return own
