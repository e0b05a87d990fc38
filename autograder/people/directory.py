"""The students of a course, once their aliases have been linked."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from ..checking.personal import normalize_student_id
from ..common.errors import CourseError
from ..common.names import name_key, run_together
from .aliases import Alias


class ListedRow(NamedTuple):
    """A row of a list: the number of its alias, and what else the row says."""

    alias: int
    group: str
    #: When they handed in, and their own due date, both as the file has them.
    time: str
    due: str


@dataclass(eq=False)
class ClassList:
    """A roster, a table of groups or a gradebook file that the course was given."""

    id: int
    name: str
    lms: str
    #: The assignment that its groups and times are of. If it is empty, they may be of any.
    assignment: str
    #: Whether it says who is in the class. A file that was only filled in just adds ids.
    is_roster: bool
    rows: list[ListedRow]
    #: The number of the latest download when it was given. Its times are of no later work.
    last_download: int = 0

    def holds_for(self, assignment: str) -> bool:
        return self.assignment in ("", assignment)

    def replaces(self, earlier: "ClassList", aliases: Mapping[int, Alias]) -> bool:
        """Tell whether it is the same list again, or a corrected one under the same name."""
        if earlier.lms != self.lms or earlier.assignment not in ("", self.assignment):
            return False
        if earlier.rows == self.rows:
            return True
        if earlier.assignment != self.assignment or (earlier.is_roster and not self.is_roster):
            return False
        if earlier.name != self.name and earlier.is_roster:
            return False

        def students(of: ClassList) -> set[str]:
            listed = (aliases[row.alias] for row in of.rows)
            return {each.key or next(iter(each.ids.values()), each.name) for each in listed}

        # The lists of two sections may have one name, and only their students tell them apart.
        return not students(self).isdisjoint(students(earlier))

    @cached_property
    def groups(self) -> dict[str, list[ListedRow]]:
        """The rows of each group, by the letters and digits of its name."""
        groups = defaultdict(list)
        for row in self.rows:
            if row.group:
                groups[run_together(row.group)].append(row)
        return dict(groups)


@dataclass(eq=False)
class Person:
    #: It stays the same for as long as the course knows them.
    key: int
    #: The rows of lists come before the senders.
    aliases: list[Alias] = field(default_factory=list)
    #: The students that this one may be. Until that is answered, their work has no owner.
    may_be: list["Person"] = field(default_factory=list)
    is_on_roster: bool = False
    #: The ids that course.toml gives for them.
    stated_ids: list[str] = field(default_factory=list)
    #: This tells whether the start of one of their e-mail addresses stands for nobody else.
    owns_mailbox: Callable[[str], bool] = lambda mailbox: True

    @cached_property
    def id(self) -> str:
        """The id that they are shown by."""
        listed = [alias for alias in self.aliases if not alias.is_sender]
        named = [alias for alias in listed or self.aliases if not alias.is_anonymous]
        first = (listed or named or self.aliases)[0]
        if first.is_sender and first.key:
            return first.key
        ids = (each for alias in listed or [first] for each in alias.ids.values())
        return next(ids, "") or first.name or first.key

    @cached_property
    def names(self) -> list[str]:
        return list(dict.fromkeys(a.name for a in self.aliases if a.name and not a.is_group))

    @cached_property
    def name(self) -> str:
        """The name in the latest list that has one, or else in a download."""
        listed = [alias.name for alias in self.aliases if alias.name and not alias.is_sender]
        return (listed or self.names or [""])[-1]

    @property
    def label(self) -> str:
        return f"{self.id} ({self.name})" if self.name and self.name != self.id else self.id

    @cached_property
    def ids(self) -> frozenset[str]:
        """Every id that they may type, or that a setting may know them by, in its plain form."""
        return self.exact_ids | frozenset(filter(self.owns_mailbox, self.mailboxes))

    @cached_property
    def exact_ids(self) -> frozenset[str]:
        ids = {*self.stated_ids, *(each for alias in self.aliases for each in alias.lasting_ids)}
        return frozenset(map(normalize_student_id, ids))

    @property
    def mailboxes(self) -> set[str]:
        return {normalize_student_id(e.partition("@")[0]) for e in self.exact_ids if "@" in e}

    @property
    def handle(self) -> str:
        """What commands take for exactly this person, even if a classmate has their id or name."""
        return f"@{self.aliases[0].id}"


class People:
    """`may_be` has the open questions: for a person's key, the keys of those that they may be."""

    def __init__(
        self,
        aliases: Iterable[Alias],
        lists: Sequence[ClassList],
        may_be: Mapping[int, Sequence[int]],
        stated_ids: Mapping[str, str],
    ) -> None:
        self.aliases, self.lists = {alias.id: alias for alias in aliases}, lists
        self.by_key: dict[int, Person] = {}
        for alias in sorted(self.aliases.values(), key=lambda each: (each.is_sender, each.id)):
            if alias.person not in self.by_key:
                self.by_key[alias.person] = Person(alias.person, owns_mailbox=self._is_unique)
            self.by_key[alias.person].aliases.append(alias)
            if alias.is_sender and alias.key in stated_ids:
                self.by_key[alias.person].stated_ids.append(stated_ids[alias.key])
        for key, others in may_be.items():
            self.by_key[key].may_be = [self.by_key[each] for each in others]
        for row in (row for each in lists if each.is_roster for row in each.rows):
            self.of(row.alias).is_on_roster = True

    def _is_unique(self, id_or_mailbox: str) -> bool:
        return self._holders[id_or_mailbox] == 1

    @cached_property
    def _holders(self) -> Counter[str]:
        return Counter(each for p in self.by_key.values() for each in p.exact_ids | p.mailboxes)

    def of(self, alias_id: int) -> Person:
        return self.by_key[self.aliases[alias_id].person]

    @property
    def roster(self) -> list[Person]:
        return [each for each in self.by_key.values() if each.is_on_roster and not each.may_be]

    @property
    def in_question(self) -> list[Person]:
        return [each for each in self.by_key.values() if each.may_be]

    def lists_for(self, assignment: str) -> list[ClassList]:
        """Return the lists that may be of an assignment: its own first, and of those the latest."""
        lists = [each for each in reversed(self.lists) if each.holds_for(assignment)]
        return sorted(lists, key=lambda each: not each.assignment)

    def aliases_called(self, text: str) -> list[Alias]:
        """Return the aliases that have this handle, or else this id, or else this name."""
        if text.startswith("@") and text[1:].isdecimal():
            return [self.aliases[int(text[1:])]] if int(text[1:]) in self.aliases else []
        wanted, aliases = normalize_student_id(text), self.aliases.values()

        def has_id(ids: Iterable[str]) -> bool:
            return wanted in map(normalize_student_id, ids)

        return (
            [alias for alias in aliases if has_id(alias.lasting_ids)]
            or [
                alias for alias in aliases if has_id(e.partition("@")[0] for e in alias.lasting_ids)
            ]
            or [alias for alias in aliases if alias.key and has_id([alias.key])]
            or [alias for alias in aliases if alias.name and name_key(alias.name) == name_key(text)]
        )

    def called(self, text: str) -> list[Person]:
        """Return everyone who may be meant. Raise `CourseError` if that is nobody."""
        found = list(dict.fromkeys(self.of(alias.id) for alias in self.aliases_called(text)))
        if not found:
            raise CourseError(f"The course knows no student {text!r}. Give an id or a full name.")
        return found

    def the_one_called(self, text: str) -> Person:
        """Return the one who is meant, or raise `CourseError` with the choices."""
        if len(found := self.called(text)) > 1:
            raise CourseError(
                f"{text!r} fits several students. Give one of: {with_handles(found)}."
            )
        return found[0]


def with_handles(people: Iterable[Person]) -> str:
    return ", ".join(f"{person.handle} for {person.label}" for person in people)


def question_about(person: Person, program: str) -> str:
    """Return the open question about a person, with the commands that answer it."""
    asked, others = person.aliases[-1], person.may_be
    where = f" in {asked.assignment}" if asked.assignment else ""
    command = f"{program} roster --same {person.handle}"
    if len(others) == 1:
        return (
            f"Is {asked.label}{where} the student {others[0].label}? Answer with `{command} "
            f"{others[0].handle}`, or with --different. "
            "If it is a group, give the groups to `roster`."
        )
    return (
        f"Which student is {asked.label}{where}? Answer with `{command}` and one of "
        f"{with_handles(others[:8])}. Rule one out with --different."
    )
