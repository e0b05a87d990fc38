"""The grader's handle on the warm parent."""

import os
import signal
import socket
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from types import TracebackType

from ..errors import CourseError
from . import pipe

STARTUP_SECONDS = 120


class Nursery:
    """Starts students' processes, from any thread. When it is closed they are all killed."""

    def __init__(self) -> None:
        if not hasattr(os, "fork"):
            raise CourseError("Grading needs Linux or macOS. On Windows, run mvncourse in WSL.")
        self._home = tempfile.TemporaryDirectory(prefix="mvncourse-", ignore_cleanup_errors=True)
        self._log = Path(self._home.name) / "errors.log"
        self._lock = threading.Lock()
        self._closed = False
        self._launch()

    def __enter__(self) -> "Nursery":
        return self

    def __exit__(
        self, kind: type | None, error: BaseException | None, trace: TracebackType | None
    ) -> None:
        with self._lock:
            self._closed = True
            self._dismiss()
        self._home.cleanup()

    @contextmanager
    def process(self, scratch: Path, memory_mb: float) -> Iterator[socket.socket]:
        """A pipe to a new process. On leaving, the process and all that it started are killed."""
        ours, theirs = socket.socketpair()
        with ours:
            with theirs, self._lock:
                child = self._fork(theirs, {"scratch": str(scratch), "memory_mb": memory_mb})
                parent = self._parent
            try:
                yield ours
            finally:
                with self._lock, suppress(OSError):
                    if parent.poll() is None:
                        pipe.send(self._control, {"stop": child})
                    elif not self._closed:
                        os.killpg(child, signal.SIGKILL)

    def _fork(self, connection: socket.socket, request: dict[str, object]) -> int:
        if self._closed:
            raise CourseError("Grading was stopped. Run the same command again.")
        for _ in range(2):
            try:
                deadline = time.monotonic() + STARTUP_SECONDS
                pipe.send(self._control, request, deadline)
                socket.send_fds(self._control, [b"!"], [connection.fileno()])
                return int(pipe.receive(self._control, deadline)["child"])
            except (EOFError, OSError):  # a student's code may have killed the parent
                self._dismiss()
                cause = self._log.read_text(errors="replace").strip().rpartition("\n")[2]
                self._launch()
        raise CourseError(
            f"No process for student code would start ({cause}). Reinstall mvncourse."
        )

    def _launch(self) -> None:
        self._control, theirs = socket.socketpair()
        with theirs, self._log.open("wb") as log:
            self._parent = subprocess.Popen(
                [sys.executable, "-P", "-m", f"{__package__}.warm_parent", str(theirs.fileno())],
                pass_fds=[theirs.fileno()],
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                stderr=log,
                cwd=self._home.name,
                env=_environment(self._home.name),
                start_new_session=True,
            )

    def _dismiss(self) -> None:
        self._control.close()  # at which the parent kills its children and leaves
        try:
            self._parent.wait(10)
        except subprocess.TimeoutExpired:
            self._parent.kill()
            self._parent.wait()


def _environment(home: str) -> dict[str, str]:
    """Built from nothing, since the instructor's own may hold tokens."""
    needed = ("LD_LIBRARY_PATH", "OPENBLAS_CORETYPE", "OPENBLAS_L2_SIZE")
    one_thread = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")
    return {
        **{name: os.environ[name] for name in needed if name in os.environ},
        **dict.fromkeys(one_thread, "1"),
        "HOME": home,
        "PATH": os.defpath,
        "PYTHONHASHSEED": "0",
        "PYTHONPATH": os.pathsep.join(str(Path(entry).resolve()) for entry in sys.path if entry),
        "PYTHONUTF8": "1",
    }
