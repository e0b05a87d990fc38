"""Joining the rows of several lists into people. In doubt, two rows stay two people."""

from collections import Counter
from collections.abc import Iterable
from itertools import combinations

from ..checking.personal import normalize_student_id
from ..common.names import name_key, names_agree
from ..course.folder import Course
from ..course.roster import Person, RosterFile, RosterRow, read_roster, replaces
from ..lms import system_named
from ..lms.lookup import PersonLookup


class People:
    def __init__(self, files: Iterable[RosterFile]) -> None:
        self.files = list(files)
        self.everyone: list[Person] = []
        self.lookup = PersonLookup()
        for file in self.files:
            self._add(file)

    @classmethod
    def of(cls, course: Course, extra: RosterFile | None = None) -> "People":
        """Return the course's people, with those of a file that is not in its roster."""
        files = read_roster(course)
        if extra:
            files = [*(each for each in files if not replaces(extra, each)), extra]
        return cls(files)

    def _add(self, file: RosterFile) -> None:
        # A list may have a line twice, or once for each of a person's groups.
        rows_by_person: dict[object, list[RosterRow]] = {}
        for row in file.rows:
            key = (row.key, row.name, *row.ids.items()) if row.key or row.ids else id(row)
            rows_by_person.setdefault(key, []).append(row)
        groups = list(rows_by_person.values())
        namesakes = Counter(name_key(rows[0].name) for rows in groups)
        found = [self._known_as(rows[0], file, namesakes) for rows in groups]
        claims = Counter(person for people in found for person in people)

        merged = set()
        for rows, people in zip(groups, found, strict=True):
            if not people or any(claims[person] > 1 for person in people):
                people = [Person()]
                self.everyone += people
            person, *others = people
            for other in others:
                person.names += other.names
                person.rows += other.rows
            merged.update(others)
            person.rows += [(file, row) for row in rows]
            person.names += filter(None, [rows[0].name])
        self.everyone = [person for person in self.everyone if person not in merged]
        self.lookup = PersonLookup()
        for person in self.everyone:
            for each, row in person.rows:
                self.lookup.add(person, each, row)

    def _known_as(self, row: RosterRow, file: RosterFile, namesakes: Counter[str]) -> list[Person]:
        """Return the people so far who are this row's person: as a rule one, or none."""
        people = [
            person
            for person in dict.fromkeys(self._sharing_an_id(row, file))
            if _may_be(person, row, file) or _share_an_address(person, row)
        ]
        if not any(person.name for person in people) and namesakes[name_key(row.name)] == 1:
            named = self.lookup.by_name(row.name)
            if len(named) == 1 and _may_be(named[0], row, file):
                people += named
        pairs = combinations(people, 2)
        is_one = all(_may_be(a, row, of) for a, b in pairs for of, row in b.rows)
        return people if is_one else []

    def _sharing_an_id(self, row: RosterRow, file: RosterFile) -> Iterable[Person]:
        for each in row.ids.values():
            yield from self.lookup.by_any_id(each) or self.lookup.by_any_id(each.partition("@")[0])
        if row.key:
            yield from self.lookup.by_key(file.lms, row.key, file.assignment)


def _may_be(person: Person, row: RosterRow, file: RosterFile) -> bool:
    """Tell whether no name, and no id of the same kind, says that they are two people."""
    for other_file, other in person.rows:
        pairs = [(row.ids[kind], other.ids[kind]) for kind in row.ids.keys() & other.ids.keys()]
        if other_file.lms != file.lms or not file.lms:
            # Lists of different makers mean different things by "ID".
            pairs = [pair for pair in pairs if pair != (row.ids.get("id"), other.ids.get("id"))]
        elif row.key and other.key and not system_named(file.lms).renumbers_students:
            pairs = [(row.key, other.key)]
        if any(normalize_student_id(a) != normalize_student_id(b) for a, b in pairs):
            return False
    return not person.names or any(names_agree(row.name, name) for name in person.names)


def _share_an_address(person: Person, row: RosterRow) -> bool:
    addresses = {each.casefold() for each in row.ids.values() if "@" in each}
    return any(each.casefold() in addresses for each in person.ids)
