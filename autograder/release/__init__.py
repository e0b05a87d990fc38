"""Release: nbgrader writes the students' notebook, and we pack the practice checks into it."""

from .releasing import (
    ensure_released,
    is_in_gradebook,
    is_released,
    release,
    release_in,
    stray_notebooks,
    works_alone,
)

__all__ = [
    "ensure_released",
    "is_in_gradebook",
    "is_released",
    "release",
    "release_in",
    "stray_notebooks",
    "works_alone",
]
