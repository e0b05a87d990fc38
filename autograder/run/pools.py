"""What pools of processes and threads need, in ways that confinement can allow."""

import _multiprocessing
import ctypes
import errno
import mmap
import multiprocessing.forkserver
import multiprocessing.heap
import multiprocessing.managers
import multiprocessing.shared_memory
import multiprocessing.synchronize
import os
import struct
import sys
from collections.abc import Callable
from functools import wraps
from types import SimpleNamespace
from typing import Any

#: A process id and a signal, as a student's process sends them to the fork server.
SIGNAL_REQUEST = struct.Struct("ii")

_REFUSAL = "Permission denied to multiprocessing: no managers, shared memory or spawned pools"

_semaphore_memory: list[mmap.mmap] = []


def use_private_semaphores() -> None:
    """Keep `multiprocessing` out of /dev/shm, which every process of the machine shares."""
    if sys.platform != "linux":
        return
    multiprocessing.set_start_method("fork", force=True)
    multiprocessing.heap.Arena._dir_candidates = []  # type: ignore[attr-defined]
    stand_in = SimpleNamespace(SemLock=_PrivateSemaphores())
    multiprocessing.synchronize._multiprocessing = stand_in  # type: ignore[attr-defined]


def explain_refusals(note: Callable[[str], None]) -> None:
    """Have what confinement refuses say so, and be noted even if the code catches the error."""

    def explaining(function: Any) -> Any:
        @wraps(function)
        def call(*arguments: Any, **options: Any) -> Any:
            try:
                return function(*arguments, **options)
            except (PermissionError, EOFError):  # a manager's process ends without a word
                note(_REFUSAL)
                raise PermissionError(errno.EACCES, _REFUSAL) from None

        return call

    for owner, name in [
        (multiprocessing.forkserver.ForkServer, "ensure_running"),
        (multiprocessing.managers.BaseManager, "start"),
        (multiprocessing.shared_memory.SharedMemory, "__init__"),
        (multiprocessing.synchronize.SemLock, "__init__"),
    ]:
        setattr(owner, name, explaining(getattr(owner, name)))


class _PrivateSemaphores:
    """A maker of semaphores that have no name, and so are known only to a process and its forks."""

    _real: Any = _multiprocessing.SemLock

    def __getattr__(self, name: str) -> Any:
        return getattr(self._real, name)

    def __call__(self, kind: int, value: int, most: int, name: str, is_for_forks: bool) -> Any:
        if not is_for_forks:
            return self._real(kind, value, most, name, is_for_forks)
        _semaphore_memory.append(memory := mmap.mmap(-1, mmap.PAGESIZE))
        address = ctypes.addressof(ctypes.c_char.from_buffer(memory))
        if ctypes.CDLL(None).sem_init(ctypes.c_void_p(address), 1, value):
            raise ValueError(f"{value} is no value for a semaphore")
        return self._real._rebuild(address, kind, most, None)


def signal_children_through(pipe: int) -> None:
    """Have the fork server send signals within the group, where the kernel cannot allow just those.

    Pools and ``subprocess.run(timeout=…)`` end their children with one.
    """
    send_directly = os.kill

    def kill(pid: int, number: int) -> None:
        if pid > 0 and pid != os.getpid() and os.getpgid(pid) == os.getpgrp():
            os.write(pipe, SIGNAL_REQUEST.pack(pid, number))
        else:
            send_directly(pid, number)

    os.kill = kill
