"""Some seconds off every command."""

import atexit
import gc


def collect_garbage_seldom() -> None:
    """Keep Python from going through all of nbgrader's objects again and again, and at the end."""
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)
