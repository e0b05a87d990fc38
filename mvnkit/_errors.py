"""What mvnkit refuses, and how it warns."""

import inspect
import math
import warnings
from contextlib import suppress
from pathlib import Path

_ALWAYS_FITS = 2**26
_CONTAINER_LIMITS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")


class InputError(ValueError):
    """An argument that mvnkit cannot use. The message names it and the cause."""


class TooLarge(InputError, MemoryError):
    pass


def warn(message: str, category: type[Warning] = UserWarning) -> None:
    """Warn at the line that called into mvnkit."""
    level, frame = 1, inspect.currentframe()
    while frame and frame.f_globals.get("__name__", "").startswith(f"{__package__}."):
        level, frame = level + 1, frame.f_back
    warnings.warn(message, category, stacklevel=level)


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
