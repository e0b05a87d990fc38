"""One notebook's run, which outlives the crash of its process."""

import socket
import time
from typing import Any

from nbformat import NotebookNode

from ..checking.verdict import Interrupted
from ..errors import Ungradable
from . import pipe
from .nursery import Nursery, Process
from .outputs import Outputs, error_output
from .scratch import Scratch

GRACE_SECONDS = 2


class Session:
    """When the process is lost, a new one runs the earlier cells again, less the fatal one."""

    def __init__(self, nursery: Nursery, scratch: Scratch) -> None:
        self._nursery, self._scratch, self._limits = nursery, scratch, nursery.limits
        self._deadline = time.monotonic() + self._limits.notebook_seconds
        self._process: Process | None = None
        self._cells_run: list[str] = []
        self._outputs = Outputs()
        #: Packages that cells tried to import in vain.
        self.missing: set[str] = set()

    def close(self) -> str:
        """Returns the limit that the process had gone over, if any."""
        process, self._process = self._process, None
        return self._nursery.stop(process) if process else ""

    def run(self, source: str) -> list[NotebookNode]:
        """Run a cell and return its outputs."""
        try:
            reply = self._exchange(self._connected(), {"source": source})
        except Interrupted as reason:
            return [
                error_output(f"Stopped: {reason} The notebook was run again without this cell.")
            ]
        self._cells_run.append(source)
        if isinstance(missing := reply.get("missing"), list):
            names = (name for name in missing[:20] if isinstance(name, str))
            self.missing.update(name[:40] for name in names if name.isprintable())
        return self._outputs.of(reply)

    def ask(self, request: dict[str, Any]) -> dict[str, Any]:
        """The transport for `Answers`."""
        reply = self._exchange(self._connected(), request)
        if isinstance(status := reply.get("status"), str) and status == "out of time":
            raise self._out_of_time()
        return reply

    def _connected(self) -> socket.socket:
        while self._process is None:
            self._process = self._nursery.start(self._scratch)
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
                except Interrupted:
                    del self._cells_run[position]
                    break
        return self._process.connection

    def _exchange(self, connection: socket.socket, request: dict[str, Any]) -> dict[str, Any]:
        seconds = self._limits.cell_seconds
        deadline = min(time.monotonic() + seconds + GRACE_SECONDS, self._deadline)
        try:
            pipe.send(connection, request | {"seconds": seconds}, deadline)
            return pipe.receive(connection, deadline)
        except (EOFError, OSError, ValueError) as error:
            excess = self.close()
            self._scratch.reset()
            if time.monotonic() >= self._deadline:
                raise Ungradable(
                    f"It ran for more than {self._limits.notebook_seconds:g} seconds in all. "
                    "Look at it yourself, or raise limits.notebook_seconds in course.toml."
                ) from None
            if isinstance(error, TimeoutError) and not excess:
                raise self._out_of_time() from None
            raise Interrupted(excess or "Python crashed, exited or ran out of memory.") from None

    def _out_of_time(self) -> Interrupted:
        seconds = self._limits.cell_seconds
        return Interrupted(
            f"There was no result after {seconds:g} seconds. Is there an endless loop?"
        )
