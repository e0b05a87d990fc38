"""Repair: from the files that a student handed in to one notebook that nbgrader will accept.

The work is done on a copy in memory. The student's file is never changed.
"""

from .choice import choose, looks_like_notebook
from .rebuild import Repaired

__all__ = ["Repaired", "choose", "looks_like_notebook"]
