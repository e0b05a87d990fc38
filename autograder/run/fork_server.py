"""The grader's handle on the fork server."""

import json
import os
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import threading
import time
import uuid
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from ..common.errors import CourseError
from ..course.program import Program
from ..course.settings import Limits
from . import pipe
from .fonts import font_list
from .scratch import ScratchFolder, remove, write_files

STARTUP_SECONDS = 120


@dataclass(frozen=True)
class Process:
    connection: socket.socket
    pid: int
    parent: "subprocess.Popen[bytes]"


class ForkServer:
    """The server starts students' processes, from any thread, and kills them all when it closes.

    It begins its imports at once, and needs `configure` before it starts anyone. `warning` is then
    a line on what this system cannot protect, if anything.
    """

    def __init__(self, program: Program) -> None:
        if not hasattr(os, "fork"):
            raise CourseError(
                f"Grading needs Linux or macOS. On Windows, run {program.name} in WSL."
            )
        self.program = program
        self.home = Path(tempfile.mkdtemp(prefix="autograder-")).resolve()
        self._log = self.home / "errors.log"
        self._lock = threading.Lock()
        self._closed = False
        self._orders: dict[str, Any] = {}
        self._launch()

    def configure(
        self,
        limits: Limits,
        private: Sequence[Path],
        lent: Sequence[Path],
        packages: Mapping[str, bytes],
    ) -> None:
        """Say what students' processes may use.

        They can read the `lent` folders, and not the `private` paths, even if those lie among
        Python's own files. `packages` has the files of packages that lie beside every notebook.
        """
        self.limits, self.lent = limits, lent
        write_files(self.home / "packages", packages)
        self._packages = sorted(self.home.glob("packages/*"))
        self._fonts = font_list(self.program.name, self.home / "fonts", _environment(self.home))
        self._orders = {
            "limits": asdict(limits),
            "private": list(map(str, [*private, self.home])),
            "lent": list(map(str, lent)),
            "packages": list(map(str, self._packages)),
        }
        self._send_orders()

    def close(self) -> None:
        with self._lock:
            self._closed = True
            self._control.close()  # at which the parent kills its children and leaves
            if not self._orders:
                self._parent.kill()  # it has none, and may still be importing
            try:
                self._parent.wait(30)
            except subprocess.TimeoutExpired:
                self._parent.kill()
                self._parent.wait()
        remove(self.home)

    @contextmanager
    def scratch(
        self, files: Mapping[str, bytes], mimicked: Path, executable: Collection[str] = ()
    ) -> Iterator[ScratchFolder]:
        """Give a folder with these files, of which the named ones can be run as programs."""
        scratch = ScratchFolder(
            self.home / uuid.uuid4().hex, files, mimicked, self.lent, self._packages
        )
        scratch.executable, scratch.home_files = executable, self._fonts
        try:
            scratch.reset()
            yield scratch
        finally:
            remove(scratch.path)

    def start(self, scratch: ScratchFolder) -> Process:
        ours, theirs = socket.socketpair()
        with theirs, self._lock:
            for _ in range(2):
                if self._closed:
                    raise CourseError("Grading was stopped. Run the same command again.")
                try:
                    folders = {"scratch": scratch.path, "home": scratch.home, "work": scratch.work}
                    child = self._ask({k: str(v) for k, v in folders.items()}, theirs)["child"]
                    return Process(ours, child, self._parent)
                except (EOFError, OSError):  # where it is not confined, a student can kill it
                    failure = self._failure()
                    self._parent.kill()
                    self._parent.wait()
                    self._control.close()
                    self._launch()
                    self._send_orders()
        raise failure

    def stop(self, process: Process) -> str:
        """Kill it and all that it started, and return the limit that it went over, if any."""
        with process.connection, self._lock, suppress(EOFError, OSError):
            if process.parent.poll() is None:
                return str(self._ask({"stop": process.pid})["excess"])
            if not self._closed:
                os.killpg(process.pid, signal.SIGKILL)
        return ""

    def startup_deadline(self) -> float:
        return time.monotonic() + STARTUP_SECONDS

    def _ask(self, request: dict[str, Any], passed: socket.socket | None = None) -> dict[str, Any]:
        deadline = self.startup_deadline()
        pipe.send(self._control, request, deadline)
        if passed:
            socket.send_fds(self._control, [b"!"], [passed.fileno()])
        return pipe.receive(self._control, deadline)

    def _launch(self) -> None:
        self._control, theirs = socket.socketpair()
        with theirs, self._log.open("wb") as log:
            self._parent = subprocess.Popen(
                [
                    sys.executable,
                    "-P",
                    "-m",
                    f"{__package__}.fork_server_main",
                    str(theirs.fileno()),
                    json.dumps(asdict(self.program)),
                ],
                pass_fds=[theirs.fileno()],
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                stderr=log,
                cwd=self.home,
                env=_environment(self.home),
                start_new_session=True,
            )

    def _send_orders(self) -> None:
        try:
            self.warning: str = self._ask(self._orders)["warning"]
        except (EOFError, OSError):
            raise self._failure() from None

    def _failure(self) -> CourseError:
        cause = self._log.read_text(errors="replace").strip().rpartition("\n")[2]
        return CourseError(
            f"No process for student code would start ({cause}). Reinstall {self.program.name}."
        )


def _environment(home: Path) -> dict[str, str]:
    """Build an environment from nothing, since the instructor's own may hold tokens."""
    needed = ("LD_LIBRARY_PATH", "OPENBLAS_CORETYPE", "OPENBLAS_L2_SIZE", "TZ", "LANG", "LANGUAGE")
    one_thread = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")
    return {
        **{name: text for name, text in os.environ.items() if name in needed or name[:3] == "LC_"},
        **dict.fromkeys(one_thread, "1"),
        "HOME": str(home),
        # Otherwise the C library hands each large array back, and pays for its pages again.
        "MALLOC_MMAP_THRESHOLD_": str(2**25),
        "MALLOC_TRIM_THRESHOLD_": str(2**26),
        # joblib's workers need named semaphores. Without this it finds that out, and warns.
        "JOBLIB_MULTIPROCESSING": "0",
        "NBGRADER_EXECUTION": "autograde",
        "PATH": f"{Path(sys.executable).parent}:/usr/bin:/bin",
        "PYTHONHASHSEED": "0",
        "PYTHONPATH": os.pathsep.join(str(Path(entry).resolve()) for entry in sys.path if entry),
        "PYTHONUTF8": "1",
        "SHELL": shutil.which("bash", path=os.defpath) or "/bin/sh",
        **dict.fromkeys(("USER", "LOGNAME"), "student"),
    }
