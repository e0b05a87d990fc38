"""Repair: from the files that a student handed in to notebooks that nbgrader will accept.

The work is done on a copy in memory. The student's file is never changed.
"""

from .choice import AnotherNotebook, ChosenNotebooks, ReleasedNotebooks, choose, recognise
from .elsewhere import documents_among, point_elsewhere
from .rebuild import RepairedNotebook

__all__ = [
    "AnotherNotebook",
    "ChosenNotebooks",
    "ReleasedNotebooks",
    "RepairedNotebook",
    "choose",
    "documents_among",
    "point_elsewhere",
    "recognise",
]
