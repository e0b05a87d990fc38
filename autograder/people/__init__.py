"""People: which of the ids and names in rosters and downloads belong to one student."""

from .aliases import Alias, Answer, row_aliases, sender_aliases
from .directory import ClassList, ListedRow, People, Person, question_about
from .linking import link
from .reading import read_roster_file, roster_file_of

__all__ = [
    "Alias",
    "Answer",
    "ClassList",
    "ListedRow",
    "People",
    "Person",
    "link",
    "question_about",
    "read_roster_file",
    "roster_file_of",
    "row_aliases",
    "sender_aliases",
]
