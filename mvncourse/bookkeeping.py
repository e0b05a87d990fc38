"""What every command on a course does with its ledger, before and after its own work."""

from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager

from autograder.course.assignment import Assignment, assignment_names, require_sources
from autograder.course.folder import Course
from autograder.feedback import write_feedback
from autograder.ledger import AssignmentBook, Ledger, open_ledger, update_books
from autograder.ledger.exports import LastExport

from .terminal import counted, say, say_list

_MOST_NAMES = 5


def exclusively(course: Course) -> AbstractContextManager[None]:
    return course.exclusive(lambda: say("Another mvncourse is at work on this course. Waiting."))


@contextmanager
def working_on(course: Course) -> Iterator[Ledger]:
    """Give the course's ledger under its lock, and afterwards say what was found changed."""
    with exclusively(course), open_ledger(course) as ledger:
        try:
            yield ledger
        finally:
            say_list("Since the last command:", ledger.news)


def released_assignments(course: Course) -> list[Assignment]:
    require_sources(course)
    assignments = (Assignment(course, name) for name in assignment_names(course))
    return [each for each in assignments if each.notebooks_in_gradebook()]


def all_books(ledger: Ledger) -> list[AssignmentBook]:
    """Return the book of each released assignment, up to date."""
    return update_books(ledger, released_assignments(ledger.course))


def tell_consequences(ledger: Ledger, books: list[AssignmentBook]) -> None:
    """Say, once, who was linked by name alone and which exported scores have moved, and commit."""
    registry, books = ledger.registry, list(books)
    if registry.has_moved_anyone:  # that may reach into the other assignments
        names = {book.assignment.name for book in books}
        others = [each for each in released_assignments(ledger.course) if each.name not in names]
        books += update_books(ledger, others)
    if linked := list(
        dict.fromkeys(registry.people.of(each.id) for each in registry.linked_by_name)
    ):
        names_shown = ", ".join(person.label for person in linked[:_MOST_NAMES])
        say()
        say(
            f"Linked by name alone, since no id was shared: {counted(len(linked), 'student')} "
            f"({names_shown}{', …' * (len(linked) > _MOST_NAMES)}). "
            "`mvncourse show ID` tells how each is known."
        )
        registry.linked_by_name.clear()
    moved = {book: LastExport(book).untold_changes() for book in books}
    say_list(
        "Scores that have changed since they were exported:",
        [
            f"{book.assignment.name}: {change}"
            for book, changes in moved.items()
            for change in changes
        ],
    )
    ledger.commit()


def refresh_feedback(books: list[AssignmentBook]) -> None:
    """Bring the pages of each assignment that has work into line with its results."""
    for book in books:
        if book.results:
            write_feedback(book.assignment, book.class_results(), in_passing=len(books) > 1)
