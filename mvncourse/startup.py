"""Some seconds off every command."""

import atexit
import gc
import sys
from importlib import import_module


def import_jsonschema_quickly() -> None:
    """Hide rfc3987_syntax, or jsonschema builds parsers for a format that notebooks do not use."""
    if "rfc3987_syntax" not in sys.modules:
        sys.modules["rfc3987_syntax"] = None  # type: ignore[assignment]
        try:
            import_module("jsonschema")
        finally:
            del sys.modules["rfc3987_syntax"]


def collect_garbage_seldom() -> None:
    """Keep Python from going through all of nbgrader's objects again and again, and at the end."""
    gc.set_threshold(20_000)
    atexit.register(gc.freeze)
