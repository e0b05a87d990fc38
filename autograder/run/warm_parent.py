"""The process that students' processes fork from.

It starts from a fresh interpreter and pays for the imports once. It is told only the name of a
scratch folder, so no child inherits the secret, a solution or someone else's work.
"""

import importlib
import os
import resource
import signal
import socket
import sys
import tempfile
from contextlib import suppress
from typing import NoReturn

from . import pipe
from .kernel import Kernel

PRELOADED = ("numpy.random", "scipy.linalg", "scipy.special", "matplotlib.pyplot")
MAX_FILE_BYTES = 256 * 2**20


def main(control: socket.socket) -> None:
    kernel = Kernel()
    for module in PRELOADED:
        importlib.import_module(module)
    children: set[int] = set()
    try:
        while True:
            request = pipe.receive(control)
            if "stop" in request:
                _stop(request["stop"])
                children.remove(request["stop"])
                continue
            _, (descriptor,), *_ = socket.recv_fds(control, 1, 1)
            if not (child := os.fork()):
                control.close()
                _become_student(kernel, descriptor, request["scratch"], request["memory_mb"])
            os.close(descriptor)
            children.add(child)
            pipe.send(control, {"child": child})
    except (EOFError, OSError):
        pass  # the grader has finished, or died
    finally:
        for child in children:
            _stop(child)


def _stop(child: int) -> None:
    for kill in (os.killpg, os.kill):  # it may not have made its group yet
        with suppress(OSError):
            kill(child, signal.SIGKILL)
    os.waitpid(child, 0)


def _become_student(kernel: Kernel, descriptor: int, scratch: str, memory_mb: float) -> NoReturn:
    try:
        os.setsid()
        os.chdir(scratch)
        sys.path.insert(0, scratch)
        os.environ["HOME"] = os.environ["TMPDIR"] = tempfile.tempdir = scratch
        os.dup2(sys.stdout.fileno(), sys.stderr.fileno())  # both lead nowhere from here on
        for limit, value in [
            (resource.RLIMIT_AS, int(memory_mb * 2**20)),
            (resource.RLIMIT_FSIZE, MAX_FILE_BYTES),
            (resource.RLIMIT_CORE, 0),
        ]:
            with suppress(ValueError, OSError):  # the system's own limit is lower, or it has none
                resource.setrlimit(limit, (value, value))
        kernel.serve(socket.socket(fileno=descriptor))
    finally:
        os._exit(0)


if __name__ == "__main__":
    main(socket.socket(fileno=int(sys.argv[1])))
