"""The lists of the class that the course was given, and a person as they add up."""

from dataclasses import asdict, dataclass, field

from ..common.file_names import safe_file_name
from ..common.storage import known_fields, numbered_files, read_record, write_json
from .folder import Course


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


@dataclass(eq=False)
class Person:
    #: The latest comes last.
    names: list[str] = field(default_factory=list)
    #: Each row that is theirs, with its file.
    rows: list[tuple[RosterFile, RosterRow]] = field(default_factory=list)

    @property
    def name(self) -> str:
        return self.names[-1] if self.names else ""

    @property
    def ids(self) -> list[str]:
        return list(dict.fromkeys(each for _, row in self.rows for each in row.ids.values()))

    @property
    def id(self) -> str:
        """The id that they are shown by."""
        return next(iter(self.ids), "") or self.name or self.rows[0][1].key

    @property
    def label(self) -> str:
        return f"{self.id} ({self.name})" if self.name and self.name != self.id else self.id

    def rows_in(self, file: RosterFile) -> list[RosterRow]:
        return [row for each, row in self.rows if each is file]


def read_roster(course: Course) -> list[RosterFile]:
    """Return the files in the order in which they were given."""
    files = []
    for path in numbered_files(course.history / "roster", ".json").values():
        stored = known_fields(read_record(path), RosterFile)
        stored["rows"] = [RosterRow(**known_fields(row, RosterRow)) for row in stored["rows"]]
        files.append(RosterFile(**stored))
    return files


def add_to_roster(course: Course, file: RosterFile) -> None:
    course.start_history()
    folder = course.history / "roster"
    paths, earlier = numbered_files(folder, ".json"), read_roster(course)
    name = f"{1 + max(paths, default=0)}-{safe_file_name(file.name)}.json"
    write_json(folder / name, asdict(file))
    for path, other in zip(paths.values(), earlier, strict=True):
        if replaces(file, other):
            path.unlink()


def replaces(file: RosterFile, earlier: RosterFile) -> bool:
    """Tell whether it is the same file again, or a corrected one under the same name."""
    if earlier.assignment not in ("", file.assignment) or earlier.lms != file.lms:
        return False
    if earlier.rows == file.rows:
        return True
    # Every worksheet may be saved under one name, and only its keys tell them apart.
    keys, earlier_keys = ({row.key for row in each.rows} for each in (file, earlier))
    return (
        earlier.name == file.name
        and earlier.assignment == file.assignment
        and bool(keys & earlier_keys)
    )
