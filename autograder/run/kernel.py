"""The student's process: it runs cells in Jupyter's kernel, and reports on names when asked."""

import asyncio
import os
import random
import socket
from collections.abc import Coroutine
from pathlib import Path
from typing import Any

import numpy.random
from nbformat.v4 import new_output
from tornado.platform.asyncio import AsyncIOMainLoop

from ..checking.inspection import describe, inspect
from ..course.settings import Limits
from . import changes, pipe, pools
from .clock import OutOfTime, time_limit
from .front_end import FrontEnd
from .jupyter import start_kernel
from .refusals import Refusals
from .statements import CellRun, StatementRunner
from .streams import Streams
from .terminal import Terminal
from .trimming import MOST_TROUBLES, trimmed
from .troubles import TooMuchOutput, trouble_from

_MOST_UPDATED_CELLS, _PICTURE_BYTES_OF_AN_UPDATE = 3, 2**18


class Kernel:
    """It is made once, in the fork server. Each fork then calls `serve`."""

    def __init__(self) -> None:
        self._app = start_kernel()
        self._shell: Any = self._app.shell
        self._front_end, self._refusals = FrontEnd(self._app), Refusals()
        changes.open_no_windows(self._shell)
        changes.outlive_exit(self._shell)

    def warm_up(self) -> None:
        """Run a cell, so that what the libraries set up for their first is there for every fork."""
        asyncio.run(self._front_end.execute("display([1]); print(1)", store_history=False))
        new_output("execute_result"), new_output("error")  # each kind has its own validator
        getattr(self._shell.history_manager, "outputs", {}).clear()

    def serve(
        self, connection: socket.socket, terminal: Terminal, scratch: str, limits: Limits
    ) -> None:
        self._move_in(terminal, scratch, limits)
        pipe.send(connection, {"ready": True})
        itself = os.getpid()
        while True:
            request = pipe.receive(connection, trusted=True)
            reply = self._run(request) if "source" in request else self._look(request)
            if os.getpid() != itself:
                return  # a cell forked, and only one of us may answer
            pipe.send(connection, reply)

    def _move_in(self, terminal: Terminal, scratch: str, limits: Limits) -> None:
        """Set up all that two students' processes must not share."""
        front_end, refusals = self._front_end, self._refusals
        self._app.move_in(Path.home())
        self._streams = Streams(limits.output_mb, refusals, front_end.receive)
        front_end.move_in(self._streams.pass_to_parent)
        self._runner = StatementRunner(self._shell, refusals, self._streams.catch_up)
        changes.run_commands_without_installs(
            self._shell, terminal, front_end.print, refusals.read_output
        )
        random.seed(0)
        numpy.random.seed(0)
        self._loop = asyncio.new_event_loop()
        asyncio.set_event_loop(self._loop)
        self._app.kernel.io_loop = AsyncIOMainLoop()
        refusals.watch(scratch)
        pools.explain_refusals(refusals.note)

    def _run(self, request: dict[str, Any]) -> dict[str, Any]:
        front_end, source = self._front_end, request["source"]
        cell = self._runner.cell = CellRun(request["forgiving"], request["stubs"])
        self._streams.start_cell()
        try:
            self._in_the_loop(front_end.execute(source), request["seconds"])
            self._streams.catch_up()
        except (OutOfTime, TooMuchOutput) as stop:  # it came between two statements
            front_end.reply = {"status": "error", "ename": type(stop).__name__, "evalue": str(stop)}
            cell.troubles.append(trouble_from(stop, self._shell.user_ns) | {"source": source})
        self._streams.flush()
        front_end.end_cell()
        self._runner.end_cell()
        earlier = sorted(front_end.updated - {front_end.cell_number})[-_MOST_UPDATED_CELLS:]
        return {
            "outputs": trimmed(front_end.outputs(-1)),
            "status": front_end.reply.get("status"),
            "ename": str(front_end.reply.get("ename", "Error"))[:200],
            "evalue": str(front_end.reply.get("evalue", ""))[:1000],
            "updated": [
                [each, trimmed(front_end.outputs(each), _PICTURE_BYTES_OF_AN_UPDATE)]
                for each in earlier
            ],
            "troubles": cell.troubles[:MOST_TROUBLES],
        }

    def _look(self, request: dict[str, Any]) -> dict[str, Any]:
        namespace, errors = self._shell.user_ns, list[BaseException]()

        async def look() -> dict[str, Any]:
            return inspect(request, namespace, errors.append)

        self._streams.start_cell()
        try:
            reply: dict[str, Any] = self._in_the_loop(look(), request["seconds"])
            self._streams.catch_up()
        except (OutOfTime, TooMuchOutput) as stop:
            reply = {"status": "out of time", "error": describe(stop, namespace)}
        troubles = [trouble_from(error, namespace) for error in errors]
        return reply | {"troubles": troubles + self._refusals.take()}

    def _in_the_loop(self, work: Coroutine[Any, Any, Any], seconds: float) -> Any:
        """Run it inside an event loop, which a notebook's code may use."""
        task, stops = self._loop.create_task(work), []
        with time_limit(seconds):
            while not task.done():
                try:
                    self._loop.run_until_complete(task)
                except OutOfTime as stop:  # the cell was waiting, and has to be woken to end
                    stops.append(stop)
                    task.cancel()
                except (RuntimeError, asyncio.CancelledError):
                    continue  # the code stopped the loop, or else the task has the error
        if stops:
            raise stops[0]
        return task.result()
