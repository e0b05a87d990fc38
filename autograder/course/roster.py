"""A list of the class, as it was read from a file."""

from dataclasses import dataclass, field


@dataclass(frozen=True)
class RosterRow:
    name: str = ""
    #: By the header of their column.
    ids: dict[str, str] = field(default_factory=dict)
    #: The id that the downloads of the file's system use.
    key: str = ""
    group: str = ""
    #: When they handed in, as the file has it.
    time: str = ""
    #: Their own due date, as the file has it. With an extension too, it is the later of the two.
    due: str = ""


@dataclass(frozen=True)
class RosterFile:
    name: str
    lms: str
    rows: list[RosterRow]
    #: The assignment that its keys, groups and times are of. If it is empty, they may be of any.
    assignment: str = ""

    @property
    def has_groups(self) -> bool:
        return any(row.group for row in self.rows)

    @property
    def has_times(self) -> bool:
        return any(row.time for row in self.rows)
