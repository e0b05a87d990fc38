"""People: who is in the class, under which ids, and whose work each submission is."""

from .joining import People
from .owners import Owners, find_owners, same_work, without_removed
from .reading import read_roster_file, roster_file_of

__all__ = [
    "Owners",
    "People",
    "find_owners",
    "read_roster_file",
    "roster_file_of",
    "same_work",
    "without_removed",
]
