"""The grader's own count of a notebook's time, for code that ignores its clock or forks."""

import os
import select
import socket
import time
from contextlib import suppress

from ..common.errors import Ungradable
from ..course.settings import Limits
from .clock import INTERRUPT, SECONDS_FOR_THE_REST, WALL_FACTOR, out_of_cpu, out_of_patience
from .usage import cpu_seconds

#: How long the student's process has to stop by itself.
_GRACE_SECONDS = 3
_SECONDS_BETWEEN_LOOKS = 0.5
#: For a message to cross the pipe, once it is under way.
_TRANSFER_SECONDS = 120


class OverTime(Exception):
    """One cell or call has had its time."""


class Stopwatch:
    def __init__(self, limits: Limits) -> None:
        self._limits, self._began = limits, time.monotonic()
        self._group = 0
        self._cpu = self._cpu_of_lost_processes = self._cpu_at_start = 0.0
        self._looked_at = self._started_at = self._began

    def follow(self, group: int) -> None:
        self._group, self._cpu_of_lost_processes = group, self._cpu

    def start(self, seconds: float) -> float:
        """Start timing a request that may take so long, and return the deadline for sending it."""
        self._started_at, self._cpu_at_start = time.monotonic(), self._cpu
        self._seconds = seconds
        self._interrupt_at = self._started_at + WALL_FACTOR * seconds + _SECONDS_BETWEEN_LOOKS
        return self.deadline()

    def deadline(self) -> float:
        return time.monotonic() + _TRANSFER_SECONDS

    def wait_for(self, connection: socket.socket) -> None:
        """Return when a reply begins. Raise `OverTime`, or `Ungradable` if the notebook's is up."""
        watcher = select.poll()
        watcher.register(connection, select.POLLIN)
        while True:
            has_replied = bool(watcher.poll(1000 * _SECONDS_BETWEEN_LOOKS))
            if time.monotonic() >= self._looked_at + _SECONDS_BETWEEN_LOOKS:
                self._look()
            if has_replied:
                return
            self._hold_to_the_cells_limit()

    def _look(self) -> None:
        self._looked_at, most = time.monotonic(), self._limits.notebook_seconds
        self._cpu = max(self._cpu, self._cpu_of_lost_processes + cpu_seconds(self._group))
        if self._cpu > most or self._looked_at - self._began > WALL_FACTOR * most:
            raise Ungradable(
                f"It ran for more than {most:g} seconds in all. "
                "Look at it yourself, or raise limits.notebook_seconds in course.toml."
            )

    def _hold_to_the_cells_limit(self) -> None:
        seconds = self._seconds
        if time.monotonic() >= self._interrupt_at:
            self._interrupt_at = time.monotonic() + WALL_FACTOR * SECONDS_FOR_THE_REST
            with suppress(OSError):
                os.kill(self._group, INTERRUPT)
        if self._cpu - self._cpu_at_start > seconds + _GRACE_SECONDS:
            raise OverTime(out_of_cpu(seconds))
        if time.monotonic() - self._started_at > WALL_FACTOR * (seconds + _GRACE_SECONDS):
            raise OverTime(out_of_patience(seconds))
