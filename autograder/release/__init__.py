"""Release: nbgrader writes the students' notebook, and we zip it with the practice checks."""

from .releasing import is_in_gradebook, is_released, release, remember_release

__all__ = ["is_in_gradebook", "is_released", "release", "remember_release"]
