"""Confining this process, and all that it starts, for good. It needs no privilege."""

import ctypes
import os
import resource
import signal
import sys
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from ...course.program import Program
from ...course.settings import Limits
from . import landlock, seccomp
from .libc import call, prctl
from .readable import readable_paths

_SET_PARENT_DEATH_SIGNAL, _SET_NO_NEW_PRIVILEGES = 1, 38
_CAPABILITY_VERSION_3 = 0x20080522
_OPEN_FILES = 512


@dataclass(frozen=True)
class Confinement:
    """What this system can do. It is found out once, and a child that then fails does not run."""

    landlock_version: int
    filters_calls: bool
    readable: list[tuple[Path, bool]]

    @classmethod
    def available(cls, program: Program, private: list[Path], lent: list[Path]) -> "Confinement":
        if sys.platform != "linux":
            return cls(0, False, [])
        return cls(landlock.version(), _can_filter_calls(), readable_paths(program, private, lent))

    @property
    def warning(self) -> str:
        """One line on what is not protected; empty if all is."""
        gaps = []
        if not self.landlock_version:
            gaps.append("read and change your files, the solutions included")
        if not self.filters_calls:
            gaps.append("use the network, signal other processes and leave some behind")
        if not gaps:
            return ""
        return f"This system cannot fully confine student code: it can {', and '.join(gaps)}."

    @property
    def refuses_signals_to_children(self) -> bool:
        return self.filters_calls and self.landlock_version < landlock.SCOPES_SINCE

    def apply(self, scratch: Path, limits: Limits) -> None:
        os.setsid()
        _set_limits(limits)
        if sys.platform != "linux":
            return
        prctl(_SET_PARENT_DEATH_SIGNAL, signal.SIGKILL)
        prctl(_SET_NO_NEW_PRIVILEGES, 1)
        _drop_capabilities()
        if self.landlock_version:
            own = (Path(f"/proc/{os.getpid()}"), True)
            landlock.restrict(self.landlock_version, [*self.readable, own], scratch)
        if self.filters_calls:
            seccomp.restrict(signals_are_scoped=self.landlock_version >= landlock.SCOPES_SINCE)


def _set_limits(limits: Limits) -> None:
    for limit, value in [
        (resource.RLIMIT_AS, int(limits.memory_mb * 2**20)),
        (resource.RLIMIT_FSIZE, int(limits.disk_mb * 2**20)),
        (resource.RLIMIT_NOFILE, _OPEN_FILES),
        (resource.RLIMIT_CORE, 0),
    ]:
        with suppress(ValueError, OSError):  # the system's own limit is lower, or it has none
            resource.setrlimit(limit, (value, value))


def _drop_capabilities() -> None:
    """Drop all capabilities, with which root would be free to lift the limits."""
    call("capset", (ctypes.c_uint32 * 2)(_CAPABILITY_VERSION_3, 0), (ctypes.c_uint32 * 6)())


def _can_filter_calls() -> bool:
    if not (child := os.fork()):
        try:
            prctl(_SET_NO_NEW_PRIVILEGES, 1)
            seccomp.restrict(signals_are_scoped=False)
            os._exit(0)
        finally:
            os._exit(1)
    return os.waitpid(child, 0)[1] == 0
