"""One notebook's run, which outlives the crash of its process."""

import select
import socket
import time
from contextlib import suppress
from typing import Any

from nbformat import NotebookNode

from ..checking.verdict import Interrupted
from ..common.errors import Ungradable
from . import pipe
from .fork_server import ForkServer, Process
from .outputs import Outputs, error_output
from .scratch import ScratchFolder
from .usage import PERIOD

GRACE_SECONDS = 2


class _OverLimit(Interrupted):
    pass


class Session:
    """When the process is lost, a new one runs the earlier cells again, less the fatal one."""

    def __init__(self, fork_server: ForkServer, scratch: ScratchFolder) -> None:
        self._fork_server, self._scratch, self._limits = fork_server, scratch, fork_server.limits
        self._deadline = time.monotonic() + self._limits.notebook_seconds
        self._process: Process | None = None
        self._cells_run: list[str] = []
        self._outputs = Outputs()
        self._waits_for_the_count = False
        #: Packages that cells tried to import in vain.
        self.missing: set[str] = set()
        #: A line for each cell or call that had to be stopped.
        self.stops: list[str] = []

    def close(self) -> str:
        """Stop the process, and return the limit that it had gone over, if any."""
        process, self._process = self._process, None
        return self._fork_server.stop(process) if process else ""

    def run(self, source: str) -> list[NotebookNode]:
        """Run a cell and return its outputs."""
        try:
            reply = self._request({"source": source})
        except Interrupted as reason:
            self._note_stop(source, reason)
            return [
                error_output(f"Stopped: {reason} The notebook was run again without this cell.")
            ]
        self._cells_run.append(source)
        if isinstance(missing := reply.get("missing"), list):
            names = (name for name in missing[:20] if isinstance(name, str))
            self.missing.update(name[:40] for name in names if name.isprintable())
        if reply.get("stopped") is True and isinstance(error := reply.get("error"), str):
            self._note_stop(source, error.partition("\n")[0][:100])
        return self._outputs.of(reply)

    def ask(self, request: dict[str, Any]) -> dict[str, Any]:
        """Pass a request of `Answers` to the student's process, and return the reply."""
        try:
            reply = self._request(request)
            if isinstance(status := reply.get("status"), str) and status == "out of time":
                raise self._out_of_time()
        except Interrupted as reason:
            self.stops.append(f"The check of {request['name']} was stopped: {reason}")
            raise
        return reply

    def _note_stop(self, source: str, reason: object) -> None:
        opening = source.strip().partition("\n")[0][:40]
        self.stops.append(f"The cell that starts {opening!r} was stopped: {reason}")

    def _request(self, request: dict[str, Any]) -> dict[str, Any]:
        if not self._waits_for_the_count:
            with suppress(_OverLimit):
                return self._exchange(self._connected(), request)
            # Usage is counted only now and then, so an earlier cell may be the one to blame.
            self._waits_for_the_count = True
        return self._exchange(self._connected(), request)

    def _connected(self) -> socket.socket:
        while self._process is None:
            self._process = self._fork_server.start(self._scratch)
            connection = self._process.connection
            try:
                pipe.receive(connection, self._deadline)
            except (EOFError, OSError, ValueError):
                raise Ungradable(
                    f"Its process would not start. {self.close()} "
                    "Raise memory_mb or disk_mb under [limits] in course.toml."
                ) from None
            for position, source in enumerate(self._cells_run):
                try:
                    self._exchange(connection, {"source": source})
                except Interrupted as reason:
                    self._note_stop(self._cells_run.pop(position), reason)
                    break
        return self._process.connection

    def _exchange(self, connection: socket.socket, request: dict[str, Any]) -> dict[str, Any]:
        seconds = self._limits.cell_seconds
        deadline = min(time.monotonic() + seconds + GRACE_SECONDS, self._deadline)
        try:
            pipe.send(connection, request | {"seconds": seconds}, deadline)
            reply = pipe.receive(connection, deadline)
            waits = self._waits_for_the_count and "source" in request
            if waits and select.select([connection], [], [], 4 * PERIOD)[0]:
                raise EOFError
        except (EOFError, OSError, ValueError) as error:
            excess = self.close()
            self._scratch.reset()
            if time.monotonic() >= self._deadline:
                raise Ungradable(
                    f"It ran for more than {self._limits.notebook_seconds:g} seconds in all. "
                    "Look at it yourself, or raise limits.notebook_seconds in course.toml."
                ) from None
            if excess:
                raise _OverLimit(excess) from None
            if isinstance(error, TimeoutError):
                raise self._out_of_time() from None
            raise Interrupted("Python crashed, exited or ran out of memory.") from None
        return reply

    def _out_of_time(self) -> Interrupted:
        seconds = self._limits.cell_seconds
        return Interrupted(
            f"There was no result after {seconds:g} seconds. Is there an endless loop?"
        )
