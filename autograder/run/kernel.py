"""The student's process: it runs cells as Jupyter would, and reports on names when asked."""

import asyncio
import os
import random
import socket
import sys
import warnings
from collections.abc import Coroutine
from contextlib import suppress
from typing import Any

from traitlets.config import Config

from ..checking.inspection import describe, inspect
from ..course.settings import Limits
from . import pipe, pools
from .capture import CapturedDisplay, CapturedResult, CapturedStream, TooMuchOutput
from .clock import OutOfTime, time_limit
from .shell import Shell, skip
from .troubles import classify

_MODULE_ATTRIBUTES = ("__doc__", "__loader__", "__package__", "__spec__")
_INSTALLERS = ("pip", "conda", "mamba", "uv")
_OF_THE_FRONT_END = ("matplotlib", "autosave", "clear", "connect_info", "less", "more", "man")


class Kernel:
    def __init__(self) -> None:
        # Notebooks and libraries tell Jupyter by this name, and by the section IPKernelApp.
        Shell.__name__ = "ZMQInteractiveShell"
        self._shell: Any = Shell.instance(
            config=Config(
                {"HistoryManager": {"enabled": False}, "IPKernelApp": {"name": "kernel"}}
            ),
            display_pub_class=CapturedDisplay,
            displayhook_class=CapturedResult,
        )

    def draw_inline(self) -> None:
        self._shell.run_line_magic("matplotlib", "inline")
        for magic in (*_INSTALLERS, *_OF_THE_FRONT_END):
            self._shell.register_magic_function(skip, "line", magic)

    def warm_up(self) -> None:
        """Run a cell, so that what IPython sets up for its first one is there for every fork."""
        of_the_module = {name: self._shell.user_ns[name] for name in _MODULE_ATTRIBUTES}
        self._shell.start_cell("nothing", [])
        self._shell.run_cell("[1]")
        self._shell.reset(new_session=False)
        self._shell.user_ns.update(of_the_module)

    def serve(self, connection: socket.socket, scratch: str, limits: Limits) -> None:
        capture = self._shell.capture
        capture.flood_mb = limits.output_mb
        capture.take_over_descriptors()
        sys.stdout, sys.stderr = (
            CapturedStream("stdout", capture),
            CapturedStream("stderr", capture),
        )
        warnings.showwarning = _show_warning
        random.seed(0)
        self._shell.refusals.watch(scratch)
        pools.explain_refusals(self._shell.refusals.note)
        # In Jupyter, code runs inside an event loop, and may use it.
        self._loop = asyncio.new_event_loop()
        asyncio.set_event_loop(self._loop)
        pipe.send(connection, {"ready": True})
        itself = os.getpid()
        while True:
            request = pipe.receive(connection, trusted=True)
            reply = self._run(request) if "source" in request else self._look(request)
            if os.getpid() != itself:
                return  # a cell forked, and only one of us may answer
            pipe.send(connection, reply)

    def _run(self, request: dict[str, Any]) -> dict[str, Any]:
        shell, source = self._shell, request["source"]
        shell.start_cell(request["forgiving"], request["stubs"])
        try:
            result = self._in_the_loop(self._run_cell(source), request["seconds"])
            if error := result.error_before_exec or result.error_in_exec:
                shell.report(error, source)
        except (OutOfTime, TooMuchOutput) as stop:
            shell.report(stop, source)
        return {
            "outputs": shell.capture.outputs,
            "error": "\n".join(shell.errors)[:2000] if shell.errors else None,
            "troubles": shell.troubles[:20],
        }

    async def _run_cell(self, source: str) -> Any:
        shell = self._shell
        if "await" in source or "async" in source:
            with suppress(SyntaxError):
                code = shell.transform_cell(source)
                if shell.should_run_async(source, transformed_cell=code):
                    try:
                        return await shell.run_cell_async(source, True, transformed_cell=code)
                    finally:
                        shell.events.trigger("post_execute")
        return shell.run_cell(source, store_history=True)

    def _look(self, request: dict[str, Any]) -> dict[str, Any]:
        namespace, troubles = self._shell.user_ns, []

        def notice(error: BaseException) -> None:
            package = (
                str(error.name).partition(".")[0] if isinstance(error, ModuleNotFoundError) else ""
            )
            what = describe(error, namespace)
            troubles.append({"kind": classify(error), "what": what, "package": package})

        async def look() -> dict[str, Any]:
            return inspect(request, namespace, notice)

        try:
            reply: dict[str, Any] = self._in_the_loop(look(), request["seconds"])
        except (OutOfTime, TooMuchOutput) as stop:
            reply = {"status": "out of time", "error": describe(stop, namespace)}
        self._shell.capture.read_programs_output(self._shell.refusals.read_output, keep=False)
        troubles += [{"kind": "confinement", "what": each} for each in self._shell.refusals.take()]
        return reply | {"troubles": troubles}

    def _in_the_loop(self, work: Coroutine[Any, Any, Any], seconds: float) -> Any:
        task = self._loop.create_task(work)
        try:
            with time_limit(seconds):
                return self._loop.run_until_complete(task)
        finally:
            task.cancel()


def _show_warning(message: Warning | str, category: type[Warning], *_: Any, **__: Any) -> None:
    """Print a warning on stdout, since stderr would fail a test cell."""
    print(f"{category.__name__}: {message}")
