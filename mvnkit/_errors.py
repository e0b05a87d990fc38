"""What mvnkit refuses."""

import math
from contextlib import suppress
from pathlib import Path

_ALWAYS_FITS = 2**26
_CONTAINER_LIMITS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")


class InputError(ValueError):
    """An argument that mvnkit cannot use. The message names it and the cause."""


class TooLarge(InputError, MemoryError):
    pass


def require_memory(shape: tuple[int, ...], what: str, way_out: str, *, copies: int = 1) -> None:
    """Refuse now, since the system would grant the memory and then kill us for using it."""
    needed = 8 * copies * math.prod(shape)
    if needed > _ALWAYS_FITS and needed > (free := _free_bytes()):
        raise TooLarge(
            f"{what} would have shape {shape} and need {needed / 1e9:,.1f} GB of memory, "
            f"but {free / 1e9:,.1f} GB is free. {way_out}"
        )


def _free_bytes() -> int:
    import psutil

    free = int(psutil.virtual_memory().available)
    for path in _CONTAINER_LIMITS:
        with suppress(OSError, ValueError):
            free = min(free, int(Path(path).read_text()) - psutil.Process().memory_info().rss)
    return free
