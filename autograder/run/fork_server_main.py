"""The process that students' processes fork from, and that watches over them.

It starts from a fresh interpreter and pays for the imports once. It is told only the limits and
the names of folders, so no child inherits the secret, a solution or someone else's work.
"""

import gc
import importlib
import os
import select
import signal
import socket
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path
from typing import NoReturn

from ..course.program import Program
from ..course.settings import Limits
from . import pipe, scratch, usage
from .confine import Confinement
from .confine.libc import prctl
from .kernel import Kernel

PRELOADED = ("numpy.random", "scipy.linalg", "scipy.special", "matplotlib.pyplot")
_ADOPT_ORPHANS = 36


class _Server:
    def __init__(self, control: socket.socket) -> None:
        self._control = control
        orders = pipe.receive(control)
        self._limits = Limits(**orders["limits"])
        program = Program(**orders["program"])
        self._confinement = Confinement.available(program, list(map(Path, orders["private"])))
        self._scratches: dict[int, Path] = {}
        self._killed_for: dict[int, str] = {}
        if sys.platform == "linux":
            prctl(_ADOPT_ORPHANS, 1)
        pipe.send(control, {"warning": self._confinement.warning})
        self._kernel = Kernel(self._limits)
        for module in (*PRELOADED, *program.libraries):
            importlib.import_module(module)
        gc.freeze()  # or each child would copy every page that its collector looks at

    def serve(self) -> None:
        next_look = 0.0
        try:
            while True:
                wait = max(0, next_look - time.monotonic()) if self._scratches else None
                if select.select([self._control], [], [], wait)[0]:
                    self._answer()
                if time.monotonic() >= next_look:
                    for child, excess in usage.excesses(self._scratches, self._limits):
                        self._killed_for.setdefault(child, excess)
                        _kill(child)
                    next_look = time.monotonic() + usage.PERIOD
        finally:
            for child in list(self._scratches):
                self._stop(child)

    def _answer(self) -> None:
        request = pipe.receive(self._control)
        if "stop" in request:
            pipe.send(self._control, {"excess": self._stop(request["stop"])})
            return
        _, descriptors, *_ = socket.recv_fds(self._control, 1, 1)
        if not descriptors:
            raise EOFError
        if not (child := os.fork()):
            self._become_student(descriptors[0], Path(request["scratch"]))
        os.close(descriptors[0])
        self._scratches[child] = Path(request["scratch"])
        pipe.send(self._control, {"child": child})

    def _stop(self, child: int) -> str:
        _kill(child)
        os.waitpid(child, 0)
        with suppress(ChildProcessError):
            while True:
                os.waitpid(-child, 0)
        del self._scratches[child]
        return self._killed_for.pop(child, "")

    def _become_student(self, descriptor: int, folder: Path) -> NoReturn:
        try:
            self._control.close()
            os.chdir(folder)
            sys.path.insert(0, str(folder))
            tempfile.tempdir = str(folder)
            os.environ.update(dict.fromkeys(["HOME", "TMPDIR", "MPLCONFIGDIR"], str(folder)))
            os.dup2(sys.stdout.fileno(), sys.stderr.fileno())  # both lead nowhere from here on
            self._confinement.apply(folder, self._limits)
            self._kernel.serve(socket.socket(fileno=descriptor))
        finally:
            os._exit(0)


def _kill(child: int) -> None:
    for kill in (os.kill, os.killpg):  # it may not have made its group yet
        with suppress(OSError):
            kill(child, signal.SIGKILL)


if __name__ == "__main__":
    try:
        _Server(socket.socket(fileno=int(sys.argv[1]))).serve()
    except (EOFError, ConnectionError):  # the grader has finished, or was killed
        scratch.remove(Path.cwd())
        os._exit(0)
