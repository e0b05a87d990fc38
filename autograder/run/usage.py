"""The limits that no kernel setting gives without root: on all of a student's processes together,
and on all their files. The fork server looks every `PERIOD` seconds."""

import os
import stat
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from contextlib import suppress
from pathlib import Path

import psutil

from ..course.settings import Limits

PERIOD = 0.05
_THREADS_FOR_EACH_PROCESS = 16
# What a file costs at least, so that a million empty ones count too.
_SMALLEST_FILE = 16 * 2**10


def excesses(scratches: Mapping[int, Path], limits: Limits) -> Iterator[tuple[int, str]]:
    """Yield each process group that is over a limit, and a sentence that says which."""
    members = _members(scratches)
    for group, scratch in scratches.items():
        if _has_too_many(members[group], limits.processes):
            yield (
                group,
                f"It started more than {limits.processes:g} processes, or too many threads.",
            )
        elif _memory(members[group]) > limits.memory_mb * 2**20:
            yield group, f"Its processes took more than {limits.memory_mb:g} MB of memory."
        elif _fills(scratch, members[group], limits.disk_mb * 2**20):
            yield group, f"It wrote more than {limits.disk_mb:g} MB of files."


def cpu_seconds(group: int) -> float:
    """Return the CPU time of a process group, with that of the children that it has waited for."""
    total = 0.0
    for process in _members([group])[group]:
        with suppress(psutil.Error):
            total += sum(process.cpu_times()[:4])
    return total


def _members(groups: Collection[int]) -> dict[int, list[psutil.Process]]:
    members = defaultdict(list)
    for pid in psutil.pids():
        with suppress(OSError, psutil.Error):
            if (group := os.getpgid(pid)) in groups:
                members[group].append(psutil.Process(pid))
    return members


def _has_too_many(processes: list[psutil.Process], limit: float) -> bool:
    threads = 0
    for process in processes:
        with suppress(psutil.Error):
            threads += process.num_threads()
    return len(processes) > limit or threads > limit * _THREADS_FOR_EACH_PROCESS


def _memory(processes: list[psutil.Process]) -> int:
    total = 0
    for process in processes:
        with suppress(psutil.Error):
            shared_out = 0
            if len(processes) > 1:  # it is slow to find out, and one process shares with nobody
                with suppress(psutil.AccessDenied):
                    shared_out = getattr(process.memory_full_info(), "pss", 0)
            total += shared_out or process.memory_info().rss
    return total


def _fills(scratch: Path, processes: list[psutil.Process], room: float) -> bool:
    try:
        for size in _sizes(str(scratch), processes):
            room -= max(size, _SMALLEST_FILE)
            if room < 0:
                return True
    except OSError:  # a folder made unreadable, or nested too deep to look into
        return True
    return False


def _sizes(scratch: str, processes: list[psutil.Process]) -> Iterator[int]:
    folders = [scratch]
    while folders:
        with suppress(FileNotFoundError, NotADirectoryError), os.scandir(folders.pop()) as entries:
            for entry in entries:
                with suppress(FileNotFoundError):
                    status = entry.stat(follow_symlinks=False)
                    if stat.S_ISDIR(status.st_mode):
                        folders.append(entry.path)
                    yield status.st_size
    deleted_but_open = {}
    for process in processes:
        with suppress(OSError), os.scandir(f"/proc/{process.pid}/fd") as descriptors:
            for descriptor in descriptors:
                with suppress(OSError):
                    if not (status := descriptor.stat()).st_nlink:
                        deleted_but_open[status.st_ino] = status.st_size
    yield from deleted_but_open.values()
