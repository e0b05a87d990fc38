"""What was last exported for each student, so that the instructor hears when it has changed."""

from collections.abc import Collection
from dataclasses import asdict

from ..results.changes import Change, Grade, changes_since, grade_of
from .book import AssignmentBook
from .tables import EXPORTS


class LastExport:
    def __init__(self, book: AssignmentBook) -> None:
        self._book = book
        self._rows = {
            row.person: row for row in book.ledger.rows_of(EXPORTS, assignment=book.assignment.name)
        }
        #: By the person's key.
        self.grades = {key: Grade(**row.grade) for key, row in self._rows.items() if row.grade}

    def changes(self) -> list[Change]:
        return changes_since(self.grades, list(self._book.results.values()), self._book.facts)

    def untold_changes(self) -> list[Change]:
        """Return the exported scores that have moved since that was last said, and note it as said.

        A score that only waits to be graded has not moved yet.
        """
        results = self._book.results.values()
        waiting = {
            person.key for each in results if each.awaits_grading for person in each.owners.people
        }
        moved = {each.person: each for each in self.changes() if each.person in self.grades}
        told = {key: moved[key].now if key in moved else "" for key in self.grades.keys() - waiting}
        news = [key for key, now in told.items() if now != self._rows[key].told]
        self._book.ledger.change(EXPORTS, {self._rows[key].id: {"told": told[key]} for key in news})
        return [change for key, change in moved.items() if key in news]

    def replace_with_results(self, only: Collection[int] | None = None) -> None:
        """Record the results as exported. With `only`, the other people keep what they had."""
        ledger, name = self._book.ledger, self._book.assignment.name
        grades = {
            person.key: grade_of(result, person.label)
            for result in self._book.results.values()
            for person in result.owners.people
            if only is None or person.key in only
        }
        same = {key for key, grade in grades.items() if grade == self.grades.get(key)}
        outdated = (self._rows.keys() if only is None else self._rows.keys() & grades.keys()) - same
        ledger.remove(EXPORTS, [self._rows[key].id for key in outdated])
        ledger.add_all(
            EXPORTS,
            (
                {"assignment": name, "person": key, "grade": asdict(grades[key]), "told": ""}
                for key in grades.keys() - same
            ),
        )
