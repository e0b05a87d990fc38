"""Marking: a page for one question at a time, and nbgrader's formgrader beside it."""

from .markers import Markers
from .server import serve

__all__ = ["Markers", "serve"]
