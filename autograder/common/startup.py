"""Some seconds off the start of every process."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module


@contextmanager
def hidden(*packages: str) -> Iterator[None]:
    """Make the packages look as if they were not installed, unless they are imported already."""
    absent = [name for name in packages if name not in sys.modules]
    sys.modules.update(dict.fromkeys(absent))  # type: ignore[arg-type]
    try:
        yield
    finally:
        for name in absent:
            del sys.modules[name]


def import_jsonschema_quickly() -> None:
    """Keep jsonschema from building parsers for formats that notebooks do not use."""
    with hidden("rfc3987_syntax", "rfc3986_validator", "isoduration"):
        import_module("jsonschema")
