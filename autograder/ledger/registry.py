"""The ledger's people: their aliases, the lists that name them, and the instructor's answers."""

from collections.abc import Iterable
from dataclasses import fields
from functools import cached_property
from typing import Any

from sqlalchemy import func, select, update

from ..course.roster import RosterFile
from ..people import Alias, Answer, ClassList, ListedRow, People, link, row_aliases
from ..people.clusters import Cluster
from ..results.facts import DownloadState
from .connection import Connection
from .tables import ALIASES, ANSWERS, ATTEMPTS, DOWNLOADS, EXPORTS, LISTS, PERSONS

_FIELDS = [each.name for each in fields(Alias)]


class Registry:
    """Aliases are linked when something new is learned, and the result is stored."""

    def __init__(self, db: Connection) -> None:
        self._db, self._stated_ids = db, dict(db.course.settings.gradebook_ids)
        columns = [ALIASES.c[name] for name in _FIELDS]
        self._aliases = [
            Alias(*row) for row in db.read(ALIASES.select().with_only_columns(*columns))
        ]
        self._lists = [
            ClassList(
                r.id,
                r.name,
                r.lms,
                r.assignment,
                r.is_roster,
                list(map(ListedRow._make, r.rows)),
                r.last_download,
            )
            for r in db.rows_of(LISTS)
        ]
        self._people: People | None = None
        self._needs_linking = db.note("gradebook_ids", {}) != self._stated_ids
        #: The aliases that have been linked by their name alone since the ledger was opened.
        self.linked_by_name: list[Alias] = []
        #: Whether linking has since changed who someone is who was known before.
        self.has_moved_anyone = False

    @property
    def people(self) -> People:
        if self._needs_linking:
            self._link()
        if self._people is None:
            may_be = {row.id: row.may_be for row in self._db.rows_of(PERSONS) if row.may_be}
            self._people = People(self._aliases, self._lists, may_be, self._stated_ids)
        return self._people

    def add_aliases(self, aliases: Iterable[Alias]) -> list[int]:
        """Store those that are new, and return the number of each."""
        numbers = []
        for alias in aliases:
            if alias.identity not in self._by_identity:
                values = {name: getattr(alias, name) for name in _FIELDS if name != "id"}
                alias.id = self._db.add(ALIASES, **values)
                self._aliases.append(alias)
                self._by_identity[alias.identity], self._needs_linking = alias, True
            numbers.append(self._by_identity[alias.identity].id)
        return numbers

    def add_list(self, file: RosterFile, *, is_roster: bool = True) -> ClassList:
        """Store a list in the place of any earlier version of it."""
        numbers = self.add_aliases(row_aliases(file))
        rows = [
            ListedRow(n, r.group, r.time, r.due) for n, r in zip(numbers, file.rows, strict=True)
        ]
        ((last_download,),) = self._db.read(select(func.coalesce(func.max(DOWNLOADS.c.id), 0)))
        new = ClassList(0, file.name, file.lms, file.assignment, is_roster, rows, last_download)
        by_number = {alias.id: alias for alias in self._aliases}
        earlier = [each for each in self._lists if new.replaces(each, by_number)]
        for each in earlier:
            if (
                each.rows == rows
                and each.assignment == new.assignment
                and each.is_roster >= is_roster
            ):
                return each
        self.store_list(new)
        self.remove_lists(earlier)
        return new

    def store_list(self, new: ClassList) -> None:
        new.id = self._db.add(LISTS, **{name: getattr(new, name) for name in LISTS.c.keys()[1:]})
        self._lists.append(new)
        self._needs_linking = True

    def link_again(self) -> None:
        self._needs_linking = True

    def remove_lists(self, lists: list[ClassList]) -> None:
        """Forget the lists, and the aliases that nothing else speaks of."""
        self._db.remove(LISTS, [each.id for each in lists])
        self._lists = [each for each in self._lists if each not in lists]
        unused = {row.alias for each in lists for row in each.rows}
        unused -= {row.alias for each in self._lists for row in each.rows}
        unused -= {each for answer in self._answers() for each in (answer.first, answer.second)}
        self._remove_aliases(unused)

    def remove_person(self, aliases: set[int]) -> None:
        """Take these aliases out of the ledger, with their rows and the answers about them."""
        for each in self._lists:
            if any(row.alias in aliases for row in each.rows):
                kept = [row for row in each.rows if row.alias not in aliases]
                # A table with a row for each group may have named it after its members.
                old_names = {
                    row.group for row in each.rows if row.alias in aliases and " + " in row.group
                }
                names = {
                    name: f"Group {each.id}.{n}" for n, name in enumerate(sorted(old_names), 1)
                }
                each.rows = [row._replace(group=names.get(row.group, row.group)) for row in kept]
                self._db.change(LISTS, {each.id: {"rows": each.rows}})
        answers = self._db.rows_of(ANSWERS)
        self._db.remove(ANSWERS, [row.id for row in answers if {row.first, row.second} & aliases])
        self._remove_aliases(aliases)

    def answer(self, answer: Answer) -> None:
        self._db.add(ANSWERS, **vars(answer))
        self._needs_linking = True

    @cached_property
    def _by_identity(self) -> dict[tuple[object, ...], Alias]:
        return {alias.identity: alias for alias in self._aliases}

    def _answers(self) -> list[Answer]:
        return [Answer(row.first, row.second, row.is_same) for row in self._db.rows_of(ANSWERS)]

    def _taken_back(self) -> set[int]:
        """Return the senders that are only in downloads which have been taken back."""
        is_loaded = DOWNLOADS.c.state == DownloadState.LOADED
        query = select(ATTEMPTS.c.senders).join(DOWNLOADS, DOWNLOADS.c.id == ATTEMPTS.c.download)

        def senders(condition: Any) -> set[int]:
            return {each for (listed,) in self._db.read(query.where(condition)) for each in listed}

        return (undone := senders(~is_loaded)) and undone - senders(is_loaded)

    def _remove_aliases(self, numbers: set[int]) -> None:
        self._db.remove(ALIASES, numbers)
        self._aliases = [alias for alias in self._aliases if alias.id not in numbers]
        vars(self).pop("_by_identity", None)
        self._needs_linking = True

    def _link(self) -> None:
        self._aliases.sort(key=lambda alias: alias.id)
        before = {alias.id: (alias.person, alias.how, alias.is_group) for alias in self._aliases}
        stored = {row.id: row for row in self._db.rows_of(PERSONS)}
        clusters = link(
            self._aliases, self._lists, self._answers(), self._stated_ids, self._taken_back()
        )
        keys = self._keys_for(clusters, {row.shown_id: key for key, row in stored.items()})
        for cluster, key in keys.items():
            for alias in cluster.aliases:
                alias.person = key
        may_be = {keys[c]: [keys[each] for each in c.candidates] for c in clusters if c.candidates}
        people = self._people = People(self._aliases, self._lists, may_be, self._stated_ids)
        self._needs_linking = False

        changed = [a for a in self._aliases if (a.person, a.how, a.is_group) != before[a.id]]
        self._db.change(
            ALIASES,
            {a.id: {"person": a.person, "how": a.how, "is_group": a.is_group} for a in changed},
        )
        self._db.remove(PERSONS, stored.keys() - people.by_key.keys())
        rows = {
            k: {"shown_id": p.id, "may_be": may_be.get(k, [])} for k, p in people.by_key.items()
        }
        self._db.change(PERSONS, rows)
        self._db.set_note("gradebook_ids", self._stated_ids)

        moved = {before[a.id][0]: a.person for a in changed if before[a.id][0] not in (0, a.person)}
        for old_key in moved.keys() - people.by_key.keys():
            self._db.write(update(EXPORTS).filter_by(person=old_key).values(person=moved[old_key]))
        self.linked_by_name += [a for a in changed if a.how == "name" != before[a.id][1]]
        self.has_moved_anyone |= bool(moved) or any(
            row.may_be != may_be.get(key, []) for key, row in stored.items()
        )

    def _keys_for(self, clusters: list[Cluster], by_shown_id: dict[str, int]) -> dict[Cluster, int]:
        """Give each cluster a key that one of its aliases had. Listed students choose first."""
        keys: dict[Cluster, int] = {}
        taken = {0}
        in_use = {alias.person for alias in self._aliases}
        for cluster in sorted(clusters, key=lambda each: not each.lists):
            # A row that was corrected is a new alias, and its student is found again by their id.
            again = (by_shown_id.get(each, 0) for a in cluster.aliases for each in a.lasting_ids)
            key = min({alias.person for alias in cluster.aliases} - taken, default=0)
            key = key or next(
                (each for each in again if each not in taken and each not in in_use), 0
            )
            keys[cluster] = key or self._db.add(PERSONS, shown_id="", may_be=[])
            taken.add(keys[cluster])
        return keys
