"""The process that students' processes fork from, and that watches over them.

It starts from a fresh interpreter and pays for the imports once. It is told only the limits and
the names of folders, so no child inherits the secret, a solution or someone else's work.
"""

import gc
import json
import os
import pkgutil
import select
import signal
import socket
import sys
import tempfile
import time
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any, NoReturn

from ..common.startup import import_jsonschema_quickly
from ..course.program import Program
from ..course.settings import Limits
from . import pipe, pools, scratch, usage
from .confine import Confinement
from .confine.libc import prctl
from .preloading import PreloadedModules
from .terminal import Terminal

if TYPE_CHECKING:
    from .kernel import Kernel

PRELOADED = ("scipy", "scipy.linalg", "scipy.special")
#: Jupyter has these in another process than the kernel's.
_OF_NBCLIENT = ("nbclient", "nbformat")
_ADOPT_ORPHANS = 36


class _Server:
    def __init__(self, control: socket.socket, program: Program) -> None:
        self._control = control
        self._kernel, modules = _prepare_kernel(program)
        orders = pipe.receive(control)
        self._limits = Limits(**orders["limits"])
        private, lent, packages = (
            list(map(Path, orders[key])) for key in ("private", "lent", "packages")
        )
        self._confinement = Confinement.available(program, private, lent + packages)
        _finish_imports(modules, program, packages)
        self._scratches: dict[int, Path] = {}
        self._signal_pipes: dict[int, int] = {}
        self._killed_for: dict[int, str] = {}
        if sys.platform == "linux":
            prctl(_ADOPT_ORPHANS, 1)
        pipe.send(control, {"warning": self._confinement.warning})
        gc.freeze()  # or each child would copy every page that its collector looks at
        gc.enable()

    def serve(self) -> None:
        next_look = 0.0
        try:
            while True:
                wait = max(0, next_look - time.monotonic()) if self._scratches else None
                sources: list[Any] = [self._control, *self._signal_pipes.values()]
                ready = select.select(sources, [], [], wait)[0]
                for child in [child for child, end in self._signal_pipes.items() if end in ready]:
                    self._pass_on_signal(child)
                if self._control in ready:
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
        signals_in, signals_out = os.pipe()
        if not (child := os.fork()):
            os.close(signals_in)
            self._become_student(descriptors[0], signals_out, request)
        os.close(descriptors[0])
        os.close(signals_out)
        self._scratches[child], self._signal_pipes[child] = Path(request["scratch"]), signals_in
        pipe.send(self._control, {"child": child})

    def _pass_on_signal(self, child: int) -> None:
        """Send a signal for a student's process, to a member of its own group and to no other."""
        request = os.read(self._signal_pipes[child], pools.SIGNAL_REQUEST.size)
        if len(request) < pools.SIGNAL_REQUEST.size:
            os.close(self._signal_pipes.pop(child))
            return
        pid, number = pools.SIGNAL_REQUEST.unpack(request)
        with suppress(OSError):
            if pid > 0 and os.getpgid(pid) == child:
                os.kill(pid, number)

    def _stop(self, child: int) -> str:
        _kill(child)
        os.waitpid(child, 0)
        with suppress(ChildProcessError):
            while True:
                os.waitpid(-child, 0)
        del self._scratches[child]
        if child in self._signal_pipes:
            os.close(self._signal_pipes.pop(child))
        return self._killed_for.pop(child, "")

    def _become_student(self, descriptor: int, signals: int, folders: dict[str, str]) -> NoReturn:
        try:
            self._control.close()
            for others in self._signal_pipes.values():
                os.close(others)
            os.chdir(folders["work"])
            # Where IPython puts it: after the standard library, and before other packages.
            packages = (at for at, entry in enumerate(sys.path) if entry.endswith("-packages"))
            sys.path.insert(next(packages, 0), "")
            tempfile.tempdir = folders["home"]
            os.environ.update(dict.fromkeys(["HOME", "TMPDIR", "MPLCONFIGDIR"], folders["home"]))
            terminal = Terminal()
            self._confinement.apply(Path(folders["scratch"]), self._limits)
            if self._confinement.refuses_signals_to_children:
                pools.signal_children_through(signals)
            connection = socket.socket(fileno=descriptor)
            self._kernel.serve(connection, terminal, folders["scratch"], self._limits)
        finally:
            os._exit(0)


def _prepare_kernel(program: Program) -> tuple["Kernel", PreloadedModules]:
    """Import what students commonly do, while the grader is still busy with its own start."""
    import_jsonschema_quickly()
    from .kernel import Kernel

    kernel, modules = Kernel(), PreloadedModules()
    kernel.warm_up()
    pools.use_private_semaphores()
    for packages in (("numpy",), _OF_NBCLIENT):
        modules.put_away([name for name in sys.modules if name.partition(".")[0] in packages])
    for name in (*PRELOADED, *program.libraries):
        with modules.keeping_out_of_sight():
            import_module(name)
    return kernel, modules


def _finish_imports(modules: PreloadedModules, program: Program, packages: list[Path]) -> None:
    """Import the assignment's packages, and leave the interpreter looking like a new Jupyter's."""
    sys.dont_write_bytecode = True
    for package in packages:
        # A fault in it is for the notebook to meet, where it can be reported.
        with modules.keeping_out_of_sight(), suppress(Exception):
            _import_all_of(package)
    for name, folder in program.withheld_packages().items():
        modules.withhold(name, folder)


def _import_all_of(package: Path) -> None:
    sys.path.insert(0, str(package.parent))
    try:
        import_module(package.name)
        for module in pkgutil.walk_packages([str(package)], f"{package.name}."):
            import_module(module.name)
    finally:
        sys.path.remove(str(package.parent))


def _kill(child: int) -> None:
    for kill in (os.kill, os.killpg):  # it may not have made its group yet
        with suppress(OSError):
            kill(child, signal.SIGKILL)


if __name__ == "__main__":
    gc.disable()  # imports leave little garbage, and looking for it takes a third of their time
    try:
        _Server(socket.socket(fileno=int(sys.argv[1])), Program(**json.loads(sys.argv[2]))).serve()
    except (EOFError, ConnectionError):  # the grader has finished, or was killed
        scratch.remove(Path.cwd())
        os._exit(0)
