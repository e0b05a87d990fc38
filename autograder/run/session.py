"""One notebook's run, which outlives the crash of its process."""

import math
import os
import select
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

from nbformat import NotebookNode

from ..checking.verdict import Interrupted
from ..common.errors import Ungradable
from . import pipe
from .fork_server import ForkServer, Process
from .outputs import Outputs, error_output
from .scratch import ScratchFolder
from .stopwatch import OverTime, Stopwatch
from .trimming import MOST_TROUBLES
from .usage import PERIOD

_KINDS = (
    "confinement",
    "ignored",
    "variable",
    "package",
    "environment",
    "limit",
    "error",
    "stderr",
)
_SECONDS_IN_PASSING = 3


class _OverLimit(Interrupted):
    pass


@dataclass(frozen=True)
class Trouble:
    """Something that went wrong in a run.

    The kinds "error" and "stderr" are the student's own doing, as far as the run can tell. The
    others may be ours, and `judge.doubts` has a flag for each.
    """

    kind: str
    what: str
    #: The code that did not run to its end because of it.
    source: str = ""
    #: The package that is not installed, if that is the cause.
    package: str = ""
    #: Which of its cell's statements met it, counting from 0, if that is known.
    position: int | None = None

    @property
    def may_be_ours(self) -> bool:
        return self.kind not in ("error", "stderr")


class Session:
    """When the process is lost, a new one runs the earlier cells again, less the fatal one."""

    def __init__(self, fork_server: ForkServer, scratch: ScratchFolder) -> None:
        self._fork_server, self._scratch = fork_server, scratch
        self._stopwatch = Stopwatch(fork_server.limits)
        self._process: Process | None = None
        self._cells_run: list[dict[str, Any]] = []
        #: The outputs of each of those, in which a later cell may update a display.
        self._shown: list[list[NotebookNode]] = []
        self._outputs = Outputs()
        self._waits_for_the_count = False
        self.troubles: list[Trouble] = []
        #: A line for each cell or call that had to be stopped.
        self.stops: list[str] = []

    def close(self) -> str:
        """Stop the process, and return the limit that it had gone over, if any."""
        process, self._process = self._process, None
        return self._fork_server.stop(process) if process else ""

    def run(
        self, source: str, forgiving: str = "nothing", stubs: Sequence[str] = ()
    ) -> list[NotebookNode]:
        """Run a cell and return its outputs. `CellRun` explains the options."""
        request = {"source": source, "forgiving": forgiving, "stubs": list(stubs)}
        try:
            reply = self._request(request)
        except Interrupted as reason:
            self._lose_cell(source, reason)
            return [
                error_output(f"Stopped: {reason} The notebook was run again without this cell.")
            ]
        self._update_displays(reply.get("updated"))
        self._cells_run.append(request)
        self._shown.append(self._outputs.of(reply))
        troubles = self._note_troubles(reply)
        if stop := next((each for each in troubles if each.kind == "limit"), None):
            self._note_stop(source, stop.what)
        return self._shown[-1]

    def ask(self, request: dict[str, Any]) -> dict[str, Any]:
        """Pass a request of `Answers` to the student's process, and return the reply."""
        try:
            reply = self._request(request)
            if isinstance(status := reply.get("status"), str) and status == "out of time":
                reason, _, place = _text(reply.get("error"), 1000).partition("\n")
                shown = {"It was stopped": place} if place else {}
                raise Interrupted(reason.partition(": ")[2], shown)
        except Interrupted as stop:
            self.stops.append(f"The check of {request['name']} was stopped: {stop}")
            self.troubles.append(Trouble("limit", str(stop)))
            raise
        self._note_troubles(reply)
        return reply

    def ask_in_passing(self, request: dict[str, Any]) -> dict[str, Any]:
        """Ask for the sake of a hint. That raises no flag, and a lost process stays lost."""
        if self._process is None:
            raise Interrupted("The process is gone.")
        try:
            reply = self._exchange(self._process, request, _SECONDS_IN_PASSING)
        except Ungradable as error:  # the notebook's time is up, but its scores are in
            self.close()
            raise Interrupted(str(error)) from None
        if _text(reply.get("status"), 20) == "out of time":
            raise Interrupted("It took too long.")
        return reply

    def _update_displays(self, updated: object) -> None:
        """Change what earlier cells display."""
        for entry in updated if isinstance(updated, list) else []:
            match entry:
                case [int(number), listed] if 0 <= number < len(self._shown):
                    old = _displays(self._shown[number])
                    new = _displays(self._outputs.read(listed))
                    if len(old) == len(new):  # else some were left out for their size
                        for display, update in zip(old, new, strict=True):
                            display.data = update.data

    def _note_troubles(self, reply: dict[str, Any]) -> list[Trouble]:
        listed = reply.get("troubles")
        items = listed[:MOST_TROUBLES] if isinstance(listed, list) else []
        troubles = [trouble for trouble in map(_read_trouble, items) if trouble]
        self.troubles += troubles
        return troubles

    def _lose_cell(self, source: str, reason: Interrupted) -> None:
        self._note_stop(source, reason)
        self.troubles.append(Trouble("limit", str(reason), source))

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

    def _connected(self) -> Process:
        while self._process is None:
            process = self._process = self._fork_server.start(self._scratch)
            self._stopwatch.follow(process.pid)
            try:
                pipe.receive(process.connection, self._fork_server.startup_deadline())
            except (EOFError, OSError, ValueError):
                raise Ungradable(
                    f"Its process would not start. {self.close()} "
                    "Raise memory_mb or disk_mb under [limits] in course.toml."
                ) from None
            for position, request in enumerate(self._cells_run):
                try:
                    self._exchange(process, request)
                except Interrupted as reason:
                    del self._shown[position]
                    self._lose_cell(self._cells_run.pop(position)["source"], reason)
                    break
        return self._process

    def _exchange(
        self, process: Process, request: dict[str, Any], most_seconds: float = math.inf
    ) -> dict[str, Any]:
        connection, seconds = (
            process.connection,
            min(self._fork_server.limits.cell_seconds, most_seconds),
        )
        try:
            pipe.send(connection, request | {"seconds": seconds}, self._stopwatch.start(seconds))
            self._stopwatch.wait_for(connection)
            reply = pipe.receive(connection, self._stopwatch.deadline())
            waits = self._waits_for_the_count and "source" in request
            if waits and select.select([connection], [], [], 4 * PERIOD)[0]:
                raise EOFError
        except (EOFError, OSError, ValueError, OverTime) as error:
            excess = self.close()
            self._scratch.reset()
            if excess:
                raise _OverLimit(excess) from None
            if isinstance(error, OverTime):
                raise Interrupted(str(error)) from None
            raise Interrupted("Python crashed, exited or ran out of memory.") from None
        return reply


def _read_trouble(item: object) -> Trouble | None:
    if not isinstance(item, dict) or _text(item.get("kind"), 20) not in _KINDS:
        return None
    trouble = Trouble(
        item["kind"],
        _text(item.get("what"), 1000).partition("\n")[0][:200],
        _text(item.get("source"), 20_000),
        name if (name := _text(item.get("package"), 40)).isprintable() else "",
        position if type(position := item.get("position")) is int and position >= 0 else None,
    )
    if trouble.kind != "variable":
        return trouble
    # Only this side knows whether nbgrader, started in our place, would have passed it on.
    what = f"Student code does not see your environment variable {trouble.what}"
    return replace(trouble, what=what) if trouble.what in os.environ else None


def _displays(outputs: list[NotebookNode]) -> list[NotebookNode]:
    return [output for output in outputs if "data" in output]


def _text(value: object, length: int) -> str:
    """Return a field of a reply, which student code may have written."""
    return value[:length].encode("utf-8", "replace").decode() if isinstance(value, str) else ""
