"""Looking up a gradebook's students. A search returns the positions of all who may be meant."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable

from ..checking.personal import normalize_student_id
from .gradebook import GradebookFile


class StudentLookup:
    def __init__(self, gradebook: GradebookFile) -> None:
        self.lms = gradebook.lms
        self.has_names = any(student.names for student in gradebook.students)
        self._keys, self._ids = _IdIndex(), _IdIndex()
        self._names: dict[str, list[int]] = defaultdict(list)
        for position, student in enumerate(gradebook.students):
            mailboxes = [each.partition("@")[0] for each in student.ids]
            self._keys.add([student.key], position)
            self._ids.add([*student.ids, *mailboxes], position)
            if name := _normalize_name(student.name):
                self._names[name].append(position)

    def by_key(self, key: str) -> list[int]:
        return self._keys.find(key)

    def by_any_id(self, student_id: str) -> list[int]:
        return self._ids.find(student_id)

    def by_name(self, name: str) -> list[int]:
        return self._names.get(_normalize_name(name), [])


class _IdIndex:
    """An exact id comes before one that a spreadsheet may have changed."""

    def __init__(self) -> None:
        self._exact: dict[str, set[int]] = defaultdict(set)
        self._loose: dict[str, set[int]] = defaultdict(set)

    def add(self, ids: Iterable[str], position: int) -> None:
        for each in filter(None, (re.sub(r'^(#|\'|=")|"$', "", each) for each in ids)):
            self._exact[each].add(position)
            self._loose[normalize_student_id(each.removesuffix(".0"))].add(position)

    def find(self, wanted: str) -> list[int]:
        wanted = wanted.removeprefix("#")
        return sorted(
            self._exact.get(wanted) or self._loose.get(normalize_student_id(wanted), set())
        )


def _normalize_name(name: str) -> str:
    """Drop accents, case, punctuation and order, in which downloads and gradebooks differ."""
    letters = unicodedata.normalize("NFKD", name.casefold())
    plain = "".join(c for c in letters if not unicodedata.combining(c) and c not in "'’")
    return " ".join(sorted(re.findall(r"[^\W_]+", plain)))
