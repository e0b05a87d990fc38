"""Ledger: the facts of a course, in tables of our own beside nbgrader's.

`gradebook.db`, `history/` and `.secret` hold all that cannot be made again. The submitted folder
and nbgrader's rows are written from the ledger, and what others change in them is taken in first.
"""

from .book import AssignmentBook
from .ledger import Ledger
from .opening import open_ledger
from .updating import take_in, update_books, write_out

__all__ = ["AssignmentBook", "Ledger", "open_ledger", "take_in", "update_books", "write_out"]
