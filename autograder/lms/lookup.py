"""Looking up the people of a class. A search returns all who may be meant."""

import re
from collections import defaultdict

from ..checking.personal import normalize_student_id
from ..common.names import name_key
from ..course.roster import Person, RosterFile, RosterRow


class PersonLookup:
    def __init__(self) -> None:
        self._ids = _IdIndex()
        self._keys: dict[tuple[str, str], _IdIndex] = defaultdict(_IdIndex)
        self._names: dict[str, list[Person]] = defaultdict(list)

    def add(self, person: Person, file: RosterFile, row: RosterRow) -> None:
        for each in row.ids.values():
            self._ids.add(each, person)
        if row.key:
            self._keys[file.lms, file.assignment].add(row.key, person)
        if (name := name_key(row.name)) and person not in self._names[name]:
            self._names[name].append(person)

    def has_keys(self, lms: str, assignment: str) -> bool:
        return (lms, assignment) in self._keys

    def by_key(self, lms: str, key: str, assignment: str = "") -> list[Person]:
        """Find the id of a system's downloads, in the files that are of this assignment."""
        return self._keys[lms, assignment].find(key) if self.has_keys(lms, assignment) else []

    def by_any_id(self, student_id: str) -> list[Person]:
        return self._ids.find(student_id)

    def by_name(self, name: str) -> list[Person]:
        return self._names.get(name_key(name), [])

    @property
    def has_names(self) -> bool:
        return bool(self._names)


def plain_id(text: str) -> str:
    """Return an id without what systems and spreadsheets put around it."""
    return re.sub(r'^(#|\'|=")|"$|(?<=\d)\.0$', "", text)


class _IdIndex:
    """An exact id comes first, then one that a spreadsheet has changed, and then a mailbox."""

    def __init__(self) -> None:
        self._exact: dict[str, dict[Person, None]] = defaultdict(dict)
        self._loose: dict[str, dict[Person, None]] = defaultdict(dict)
        self._mailboxes: dict[str, dict[Person, None]] = defaultdict(dict)

    def add(self, text: str, person: Person) -> None:
        self._exact[text][person] = None
        self._loose[normalize_student_id(text)][person] = None
        if "@" in text:
            self._mailboxes[normalize_student_id(text.partition("@")[0])][person] = None

    def find(self, wanted: str) -> list[Person]:
        wanted = plain_id(wanted)
        loose = normalize_student_id(wanted)
        return list(
            self._exact.get(wanted) or self._loose.get(loose) or self._mailboxes.get(loose, {})
        )
