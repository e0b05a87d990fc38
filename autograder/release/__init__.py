"""Release: nbgrader writes the students' notebook, and we pack the practice checks into it."""

from .releasing import is_in_gradebook, is_released, release, remember_release, works_alone

__all__ = ["is_in_gradebook", "is_released", "release", "remember_release", "works_alone"]
