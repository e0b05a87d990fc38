"""The student's process: it runs cells as Jupyter would, and reports on names when asked."""

import ast
import os
import random
import signal
import socket
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, ClassVar

import numpy as np
from IPython.core.interactiveshell import InteractiveShell
from traitlets.config import Config

from ..checking.inspection import describe, inspect
from ..course.settings import Limits
from . import pipe
from .capture import Capture, CapturedDisplay, CapturedResult, CapturedStream, TooMuchOutput


class OutOfTime(BaseException):
    """This is no Exception, so that a student's ``except Exception`` does not swallow it."""


class Kernel:
    def __init__(self, limits: Limits) -> None:
        self._shell: Any = _Shell.instance(
            config=Config({"HistoryManager": {"enabled": False}}),
            display_pub_class=CapturedDisplay,
            displayhook_class=CapturedResult,
        )
        self._shell.capture.flood_mb = limits.output_mb
        self._shell.ast_transformers.append(_ForgiveImports())
        self._shell.run_line_magic("matplotlib", "inline")
        for magic in ("matplotlib", "pip", "conda", "mamba", "uv"):
            self._shell.register_magic_function(_skip, "line", magic)

    def serve(self, connection: socket.socket) -> None:
        sys.stdout = CapturedStream("stdout", self._shell.capture)
        sys.stderr = CapturedStream("stderr", self._shell.capture)
        warnings.showwarning = _show_warning
        random.seed(0)
        np.random.seed(0)
        pipe.send(connection, {"ready": True})
        itself = os.getpid()
        while True:
            request = pipe.receive(connection, trusted=True)
            reply = self._run(request) if "source" in request else self._look(request)
            if os.getpid() != itself:
                return  # a cell forked, and only one of us may answer
            pipe.send(connection, reply)

    def _run(self, request: dict[str, Any]) -> dict[str, Any]:
        self._shell.capture.clear()
        self._shell.missing.clear()
        with _time_limit(request["seconds"]):
            result = self._shell.run_cell(request["source"], store_history=True)
        error = (
            result.error_in_exec if result.error_before_exec is None else result.error_before_exec
        )
        return {
            "outputs": self._shell.capture.outputs,
            "missing": self._shell.missing,
            "error": None if error is None else describe(error, self._shell.user_ns)[:2000],
            "stopped": isinstance(error, OutOfTime | TooMuchOutput | MemoryError | EOFError),
        }

    def _look(self, request: dict[str, Any]) -> dict[str, Any]:
        try:
            with _time_limit(request["seconds"]):
                return inspect(request, self._shell.user_ns)
        except OutOfTime:
            return {"status": "out of time"}


class _Shell(InteractiveShell):
    capture = Capture()
    missing: ClassVar[list[str]] = []

    @contextmanager
    def forgiving_import(self) -> Iterator[None]:
        try:
            yield
        except ModuleNotFoundError as error:
            self.missing.append(str(error.name))
            print(f"({error} while grading. The rest of the cell was run.)", file=sys.stderr)

    def _do_nothing(self, *arguments: Any, **options: Any) -> None:
        pass

    # Errors are taken from each cell's result, and there is no window or terminal to leave.
    showtraceback = showsyntaxerror = showindentationerror = _do_nothing
    enable_gui = ask_exit = _do_nothing
    _format_exception_for_storage = _do_nothing

    def system(self, cmd: str) -> None:
        _skip(cmd)

    def getoutput(self, cmd: str, *arguments: Any, **options: Any) -> Any:
        _skip(cmd)
        return []


class _ForgiveImports(ast.NodeTransformer):
    """An import that works only on the student's machine costs only what depends on it."""

    def visit_Module(self, node: ast.Module) -> ast.Module:
        node.body = [guarded for statement in node.body for guarded in self._guarded(statement)]
        return node

    def _guarded(self, statement: ast.stmt) -> list[ast.stmt]:
        imports: list[ast.stmt]
        if isinstance(statement, ast.Import):
            imports = [ast.Import([name]) for name in statement.names]
        elif isinstance(statement, ast.ImportFrom) and statement.module != "__future__":
            imports = [statement]
        else:
            return [statement]
        guard = ast.withitem(ast.parse("get_ipython().forgiving_import()", mode="eval").body)
        return [ast.copy_location(ast.With([guard], [each]), statement) for each in imports]


def _show_warning(message: Warning | str, category: type[Warning], *_: Any, **__: Any) -> None:
    """Print a warning on stdout, since stderr would fail a test cell."""
    print(f"{category.__name__}: {message}")


def _skip(line: str) -> None:
    print("(Skipped while grading.)")


@contextmanager
def _time_limit(seconds: float) -> Iterator[None]:
    """Interrupt gently, so that what is defined survives. If this fails, the grader kills."""

    def interrupt(*_: object) -> None:
        raise OutOfTime(f"stopped after {seconds:g} seconds. Is there an endless loop?")

    signal.signal(signal.SIGALRM, interrupt)
    signal.setitimer(signal.ITIMER_REAL, seconds)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
