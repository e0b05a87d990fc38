"""Opening a course's ledger: making it, migrating to it, or finding that it is not what it was."""

from collections.abc import Iterator
from contextlib import contextmanager

from ..common.errors import CourseError
from ..course.assignment import assignment_names
from ..course.folder import Course
from ..course.settings import FORMAT
from .importing import RESTORED
from .ledger import Ledger
from .migration import migrate
from .tables import NOTES


@contextmanager
def open_ledger(course: Course) -> Iterator[Ledger]:
    """Give the ledger. The caller holds the course's lock, and what it does not commit is lost."""
    with course.gradebook() as gradebook, gradebook.engine.connect() as connection:
        ledger = Ledger(course, connection)
        stored = ledger.note("format") if ledger.has_table(NOTES.name) else None
        if stored is None and course.ledger_marker.exists():
            raise course.lost_gradebook("has none of this course's downloads and marks")
        if stored is not None and stored > FORMAT:
            raise CourseError(
                f"The gradebook has format {stored}, and this {course.program.name} reads "
                f"{FORMAT}. Upgrade {course.program.name}."
            )
        if stored is None or ledger.note("is_migrating"):
            migrate(ledger)
        _notice_an_older_copy(ledger)
        yield ledger


def _notice_an_older_copy(ledger: Ledger) -> None:
    if ledger.note("commits", 0) < ledger.commits_on_record():
        ledger.set_note(RESTORED, assignment_names(ledger.course))
        ledger.commit()
        ledger.news.append(
            "The gradebook is an older copy than the rest of the course. The marks, rosters and "
            "downloads since then are not in it. Restore a newer one, or give those again."
        )
