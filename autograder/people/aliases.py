"""The ways in which rosters and downloads refer to a student."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field

from ..course.receipts import Receipt
from ..course.roster import RosterFile
from ..lms import system_named

#: The kinds of the ids that a download only suggests start with this.
POSSIBLE = "possible"


@dataclass(slots=True, eq=False)
class Alias:
    """A row of a roster, or the sender of a submission. Linking fills in the last three fields."""

    #: The LMS that it comes from, or empty for the instructor's own tables and files.
    system: str
    #: The assignment whose download or worksheet has it, if any.
    assignment: str
    #: The id that the system's downloads use. For a plain file it is the file's name.
    key: str
    name: str
    #: Further ids by their kind, such as "email".
    ids: dict[str, str] = field(default_factory=dict)
    is_sender: bool = False
    #: This tells apart the rows of one list that have the same name and no id.
    occurrence: int = 0
    #: Its number in the ledger.
    id: int = 0
    person: int = 0
    #: How we know that it is that person's: "id", "name" or "answer". It is empty for their first.
    how: str = ""
    #: Whether the download has a group's name in the place of the student's.
    is_group: bool = False

    @property
    def identity(self) -> tuple[object, ...]:
        """What two aliases have in common if they are the same one."""
        where = (self.system, self.assignment, self.is_sender, self.occurrence)
        return (*where, self.key, self.name, *self.ids.items())

    @property
    def is_anonymous(self) -> bool:
        return bool(self.system) and self.is_sender and not self.name and not self.ids

    @property
    def key_lasts(self) -> bool:
        """Whether the student has the same key in every assignment."""
        system = system_named(self.system)
        return not (system.renumbers_students or (system.hides_ids and self.is_anonymous))

    @property
    def lasting_ids(self) -> list[str]:
        """The ids that hold all term, with the key last."""
        return [*self.ids.values(), *([self.key] if self.key and self.key_lasts else [])]

    @property
    def label(self) -> str:
        shown = self.key or next(iter(self.ids.values()), "")
        return f"{shown} ({self.name})" if shown and self.name else shown or self.name


@dataclass(frozen=True)
class Answer:
    """The instructor's word on whether two aliases, given by their numbers, are one student."""

    first: int
    second: int
    is_same: bool


def row_aliases(file: RosterFile) -> Iterator[Alias]:
    """Yield an alias for each row of the file."""
    seen: Counter[str] = Counter()
    for row in file.rows:
        is_name_alone = not (row.key or row.ids)
        # A worksheet's numbers hold for one assignment, and all other rows hold for the term.
        scope = file.assignment if system_named(file.lms).renumbers_students and row.key else ""
        occurrence = seen[row.name] if is_name_alone else 0
        yield Alias(file.lms, scope, row.key, row.name, row.ids, occurrence=occurrence)
        seen[row.name] += is_name_alone


def sender_aliases(assignment: str, student: str, receipt: Receipt) -> Iterator[Alias]:
    """Yield an alias for each person who handed in the submission that has this receipt."""
    for submitter in receipt.submitters:
        ids = {kind: each for kind, each in submitter.items() if kind != "name"}
        yield Alias(receipt.lms, assignment, "", submitter.get("name", ""), ids, is_sender=True)
    if not receipt.submitters:
        ids = {f"{POSSIBLE} {n}": each for n, each in enumerate(receipt.possible_ids)}
        # Where the id is one of several readings, it must not speak against the others.
        key = "" if student in receipt.possible_ids and len(ids) > 1 else student
        ids = {kind: each for kind, each in ids.items() if each != key}
        yield Alias(receipt.lms, assignment, key, receipt.name, ids, is_sender=True)
