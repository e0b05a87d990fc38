"""Bringing the ledger and all that is written from it up to date. A stopped run can be repeated."""

from collections.abc import Iterable

from ..course.assignment import Assignment
from ..course.releases import restore_release
from .book import AssignmentBook
from .importing import import_changes
from .ledger import Ledger
from .nbgrader_rows import write_rows
from .submitted import write_folders


def take_in(ledger: Ledger, assignment: Assignment) -> AssignmentBook:
    """Return an assignment's book, with what others have changed taken in. Nothing is committed."""
    restore_release(assignment)
    book = AssignmentBook(ledger, assignment)
    import_changes(book)
    return book


def write_out(book: AssignmentBook) -> None:
    """Work out the results, write the submitted folder and nbgrader's rows, and commit."""
    book.work_out()
    write_folders(book)
    write_rows(book)
    book.ledger.commit()


def update_books(ledger: Ledger, assignments: Iterable[Assignment]) -> list[AssignmentBook]:
    """Return the books up to date. All are read first, since one may tell who is who in another."""
    books = [take_in(ledger, assignment) for assignment in assignments]
    for book in books:
        write_out(book)
    return books
