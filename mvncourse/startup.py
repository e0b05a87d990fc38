"""Two seconds off the start of every command."""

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
