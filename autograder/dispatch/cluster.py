"""Running jobs on Dask Distributed. Workers get all that they need over the connection."""

import io
import logging
import pickle
import threading
import time
import uuid
from collections.abc import Iterator
from concurrent.futures import Future
from contextlib import contextmanager, suppress
from functools import partial
from typing import Any

from distributed import Client, KilledWorker, WorkerPlugin, get_worker
from nbformat import NotebookNode

from ..common.errors import CourseError, Ungradable, describe_error
from ..course.program import code_fingerprint
from .jobs import GradingContext, Job, JobResult, Worker
from .local import Pool

_CONNECT_SECONDS = 10
_IDLE_SECONDS = 5
_WAIT_FOR_WORKERS_SECONDS = 120


class _GraderPlugin(WorkerPlugin):
    """The plugin that holds a fork server on every worker, also on one that joins later."""

    def __init__(self, context: GradingContext) -> None:
        self.name = f"autograder-{uuid.uuid4().hex}"
        self._context, self._expected_code = context, code_fingerprint(context.program)

    def setup(self, worker: Any) -> None:
        self._lock = threading.Lock()
        self._worker: Worker | None = None
        self._running, self._timer = 0, threading.Timer(0, self._close_if_idle)

    def run(self, job: Job) -> JobResult:
        with self._lock:
            self._timer.cancel()
            worker = self._worker = self._worker or self._start_worker()
            self._running += 1
        try:
            return worker.run(job)
        finally:
            with self._lock:
                self._running -= 1
                self._timer.cancel()
                self._timer = threading.Timer(_IDLE_SECONDS, self._close_if_idle)
                self._timer.daemon = True
                self._timer.start()

    def _close_if_idle(self) -> None:
        """Let the fork server go, since a grader that was killed will never ask for that."""
        with self._lock:
            if self._worker and not self._running:
                self._worker.close()
                self._worker = None

    def _start_worker(self) -> Worker:
        program = self._context.program
        if code_fingerprint(program) != self._expected_code:
            raise CourseError(
                f"A worker has another version of {program.name}. Install the one that "
                f"`{program.name} --version` shows here on each, and start them again."
            )
        return Worker(self._context)

    def teardown(self, worker: Any) -> None:
        if self._worker:
            self._worker.close()


def _run(plugin_name: str, job: bytes) -> bytes:
    plugin: Any = get_worker().plugins[plugin_name]
    return _pickled(plugin.run(pickle.loads(job)))


def _pickled(value: Job | JobResult) -> bytes:
    """Pickle it ourselves. Dask would search it for task keys, and fill notebooks key by key."""
    content = io.BytesIO()
    pickler = pickle.Pickler(content)
    pickler.dispatch_table = {NotebookNode: lambda node: (NotebookNode, (dict(node),))}
    pickler.dump(value)
    return content.getvalue()


class _Cluster:
    def __init__(self, client: Any, plugin_name: str) -> None:
        self._client, self._plugin_name = client, plugin_name
        self._tasks: dict[Future[JobResult], Any] = {}
        self._threads, self._asked_at, self._manned_at = 0, 0.0, time.monotonic()

    def submit(self, job: Job) -> "Future[JobResult]":
        future: Future[JobResult] = Future()
        task = self._tasks[future] = self._client.submit(
            _run, self._plugin_name, _pickled(job), pure=False
        )
        task.add_done_callback(partial(self._deliver, future))
        return future

    def _deliver(self, future: "Future[JobResult]", task: Any) -> None:
        try:
            future.set_result(pickle.loads(task.result()))
        except KilledWorker:
            future.set_exception(RuntimeError("Several workers died while they ran it"))
        except BaseException as error:
            ran = isinstance(error, CourseError | Ungradable) or task.status == "error"
            future.set_exception(error if ran else _lost(error))
        del self._tasks[future]

    def capacity(self) -> int:
        if (now := time.monotonic()) > self._asked_at + 2:
            try:
                self._threads, self._asked_at = sum(self._client.nthreads().values()), now
            except Exception as error:
                raise _lost(error) from error
            if self._threads:
                self._manned_at = now
            elif now > self._manned_at + _WAIT_FOR_WORKERS_SECONDS:
                raise CourseError("The cluster has no workers. Start some, and run grade again.")
        return max(self._threads, 1)


def _lost(error: BaseException) -> CourseError:
    return CourseError(
        f"The cluster was lost ({describe_error(error)}). "
        "What was finished is saved: run grade again."
    )


@contextmanager
def cluster_pool(context: GradingContext, address: str) -> Iterator[Pool]:
    logging.getLogger("distributed").setLevel(logging.CRITICAL)
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, TypeError, ValueError) as error:
        raise CourseError(
            f"No Dask scheduler answers at {address} ({describe_error(error)}). "
            "Start one, or leave out --scheduler to grade on this machine."
        ) from error
    plugin = _GraderPlugin(context)
    with client:
        try:
            try:
                client.register_plugin(plugin)
            except ImportError as error:
                raise CourseError(
                    f"A worker cannot take the job ({describe_error(error)}). "
                    f"Install this version of {context.program.name} on each."
                ) from error
            cluster = _Cluster(client, plugin.name)
            yield Pool(cluster.submit, cluster.capacity)
        finally:
            with suppress(Exception):  # the scheduler may be gone
                client.unregister_worker_plugin(plugin.name)
