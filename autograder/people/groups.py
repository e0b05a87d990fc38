"""The groups that may hold for an assignment."""

from collections import defaultdict
from dataclasses import dataclass

from ..common.names import run_together
from ..course.roster import Person, RosterFile
from .joining import People


@dataclass(frozen=True)
class Group:
    name: str
    members: tuple[Person, ...]


class Grouping:
    """The groups of one file."""

    def __init__(self, file: RosterFile, people: People) -> None:
        self.file = file
        members: dict[str, dict[Person, None]] = defaultdict(dict)
        for person in people.everyone:
            for row in person.rows_in(file):
                members[row.group][person] = None
        self.groups = [Group(name, tuple(each)) for name, each in members.items() if name]
        self._by_name, self._by_member = defaultdict(list), defaultdict(list)
        for group in self.groups:
            self._by_name[run_together(group.name)].append(group)
            for person in group.members:
                self._by_member[person].append(group)

    def named(self, name: str) -> Group | None:
        groups = self._by_name.get(run_together(name), []) if name else []
        groups = [group for group in groups if group.name == name] or groups
        return groups[0] if len(groups) == 1 else None

    def of(self, person: Person) -> Group | None:
        groups = self._by_member.get(person, [])
        return groups[0] if len(groups) == 1 else None


def files_for(people: People, assignment: str) -> list[RosterFile]:
    """Return the files that may be of an assignment: its own first, and of those the latest."""
    files = [file for file in reversed(people.files) if file.assignment in (assignment, "")]
    return sorted(files, key=lambda file: not file.assignment)


def groupings_for(people: People, assignment: str) -> list[Grouping]:
    return [Grouping(file, people) for file in files_for(people, assignment) if file.has_groups]
