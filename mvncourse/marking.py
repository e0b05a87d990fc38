"""`mvncourse mark`."""

import threading
import webbrowser
from pathlib import Path

from autograder.common.errors import CourseError
from autograder.course.assignment import Assignment
from autograder.course.folder import Course
from autograder.ledger import AssignmentBook
from autograder.marking import Markers, serve

from .bookkeeping import (
    all_books,
    refresh_feedback,
    released_assignments,
    tell_consequences,
    working_on,
)
from .terminal import say, say_list


def mark(
    course: Course,
    name: str | None,
    port: int,
    *,
    browser: bool,
    new_markers: list[str],
    former_markers: list[str],
) -> None:
    if name:
        Assignment(course, name)  # it says so if there is none of that name
    with working_on(course) as ledger:
        books = all_books(ledger)
        tell_consequences(ledger, books)
    graded = {
        book.assignment.name: _to_mark(book)
        for book in books
        if book.results and name in (None, book.assignment.name)
    }
    del books, ledger  # the server reads its own
    if not graded:
        raise CourseError(
            f"Nothing to mark yet. First run: mvncourse grade {name or 'ASSIGNMENT'} DOWNLOAD"
        )
    markers = Markers(course)
    for marker in former_markers:
        markers.remove(marker)
    for marker in new_markers:
        markers.add(marker)

    def with_work() -> list[str]:
        # The settings may be edited while the server runs.
        now = Course(course.folder, course.program)
        return [
            each.name
            for each in released_assignments(now)
            if now.students_in("submitted", each.name)
        ]

    def announce(links: dict[str, str], launcher: Path) -> None:
        say(f"Mark at {links.pop(markers.instructor)}")
        say("Marks are saved as you go. Press Ctrl-C here when you are done.")
        say_list(
            "Each other marker has a link of their own:",
            [f"{marker}: {link}" for marker, link in links.items()],
        )
        if browser:
            # Some browsers do not return until they are closed.
            threading.Thread(target=webbrowser.open, args=[launcher.as_uri()], daemon=True).start()

    first = next((each for each, count in graded.items() if count), next(iter(graded)))
    serve(course, markers, with_work, first, port, announce)
    with working_on(Course(course.folder, course.program)) as ledger:
        books = [book for book in all_books(ledger) if book.results]
        refresh_feedback(books)
        for book in books:
            say(
                f"{book.assignment.name}: the feedback is up to date. "
                f"Answers still to mark: {_to_mark(book)}."
            )
        tell_consequences(ledger, books)


def _to_mark(book: AssignmentBook) -> int:
    return sum(mark.needs_marking for each in book.results.values() for mark in each.marks.values())
