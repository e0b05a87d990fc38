"""Whose work each attempt is. Where that is an open question, the work has no owner."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace

from ..common.names import run_together
from ..lms import system_named
from ..people import Alias, ClassList, People, Person, question_about
from .facts import Attempt


@dataclass(frozen=True, slots=True)
class Owners:
    """Those who get a submission's grade."""

    people: tuple[Person, ...] = ()
    group: str = ""
    #: Whether the download itself shows that it is a group's.
    is_named_group: bool = False
    #: The question that keeps it from someone, and those that it may then belong to.
    doubt: str = ""
    in_doubt: tuple[Person, ...] = ()

    @property
    def ids(self) -> set[str]:
        return {each for person in self.people for each in person.ids}


@dataclass(frozen=True)
class Group:
    name: str
    members: tuple[Person, ...]
    #: Whether its list was given for this assignment, and may not be of another week.
    is_stated: bool


@dataclass
class Claim:
    """Those whom a download names for an attempt."""

    people: list[Person]
    group: str = ""
    doubt: str = ""
    in_doubt: list[Person] = field(default_factory=list)


class Ownership:
    """This reads one assignment's attempts against the people and the lists of groups."""

    def __init__(self, assignment: str, people: People, program: str) -> None:
        self._assignment, self._people, self._program = assignment, people, program
        self._lists = [each for each in people.lists_for(assignment) if each.groups]
        # An LMS's own groups are named in its downloads.
        self._table = next((each for each in self._lists if not each.lms), None)
        self._group_of = self._groups_by_member(self._table) if self._table else {}
        self._outsiders: dict[tuple[int, str], Person] = {}

    def claims(self, attempts: Iterable[Attempt]) -> dict[int, Claim]:
        """Return the claim on each attempt, by its number."""
        attempts = list(attempts)
        claims = {attempt.id: self._claim(attempt) for attempt in attempts}
        named = {person: c for c in claims.values() if c.group for person in c.people}
        for attempt in attempts if named else ():
            # A file that a member e-mails replaces the work of the group that the LMS has.
            if not attempt.receipt.lms and not claims[attempt.id].group:
                claims[attempt.id] = named.get(claims[attempt.id].people[0], claims[attempt.id])
        return claims

    def owners(self, people: list[Person], claim: Claim) -> Owners:
        """Return the owners of an attempt that counts for these people."""
        if claim.in_doubt:
            return Owners(doubt=claim.doubt, in_doubt=tuple(claim.in_doubt))
        owners = Owners(group=claim.group, is_named_group=bool(claim.group), doubt=claim.doubt)
        return self._with_members(owners, people)

    def shared_with_groups(self, submissions: list[Owners]) -> list[Owners]:
        """Give a member's submission to the others of their group, if the assignment has groups."""
        if not (table := self._table):
            return submissions
        groups = [
            self._group_of.get(each.people[0]) if len(each.people) == 1 and not each.group else None
            for each in submissions
        ]
        handed_in = Counter(filter(None, groups))
        is_stated = bool(table.assignment) or any(each.is_named_group for each in submissions)
        if not is_stated and 2 * sum(n > 1 for n in handed_in.values()) >= len(handed_in):
            return submissions  # each worked alone, and there is nothing to ask
        has_own = {person for each in submissions for person in each.people}
        shared = []
        for owners, group in zip(submissions, groups, strict=True):
            others = [each for each in group.members if each not in has_own] if group else []
            if group and is_stated and handed_in[group] == 1:
                owners = self._with_members(replace(owners, group=group.name), others)
            elif group and (is_stated or others):
                doubt = self._several_handed_in(group) if is_stated else self._may_be_groups(table)
                owners = replace(owners, doubt=doubt, in_doubt=tuple(others))
            shared.append(owners)
        return shared

    def _with_members(self, owners: Owners, people: list[Person]) -> Owners:
        """Add the people. One that is in question gets nothing, and nor do those they may be."""
        unknown = [person for person in people if person.may_be]
        questions = [question_about(person, self._program) for person in unknown]
        return replace(
            owners,
            people=(*owners.people, *(person for person in people if not person.may_be)),
            doubt=" ".join(filter(None, [owners.doubt, *questions])),
            in_doubt=tuple(each for person in unknown for each in person.may_be),
        )

    def _claim(self, attempt: Attempt) -> Claim:
        senders = [self._people.of(each) for each in attempt.senders]
        if len(senders) > 1:
            return Claim(senders, attempt.receipt.name)
        alias, sender = self._people.aliases[attempt.senders[0]], senders[0]
        group = self._group_named_by(alias, sender) if self._lists else None
        if not group:
            return Claim(senders)
        # Canvas keeps the id of the member who handed in, and the others number the group.
        is_member_known = (
            alias.system
            and system_named(alias.system).shares_ids
            and not sender.aliases[0].is_sender
        )
        if not is_member_known or sender in group.members:
            return Claim(list(group.members), group.name)
        doubt = f"{sender.label} handed it in for {group.name!r}, and is not in that group."
        if group.is_stated:
            return Claim(
                list(group.members), group.name, f"{doubt} Only its members get the grade."
            )
        outsider = self._outsiders.setdefault((sender.key, group.name), Person(0, [alias]))
        doubt += f" Give the groups to `roster` with --assignment {self._assignment}."
        return Claim([outsider], doubt=doubt, in_doubt=[sender, *group.members])

    def _group_named_by(self, alias: Alias, sender: Person) -> Group | None:
        is_unknown_file = not alias.system and len(sender.aliases) == 1
        names = (
            [alias.name, *alias.ids.values()] if alias.is_group else [alias.key] * is_unknown_file
        )
        for each in self._lists:
            for name in filter(None, names):
                rows = each.groups.get(run_together(name), [])
                rows = [row for row in rows if row.group == name] or rows
                if len({row.group for row in rows}) == 1:
                    members = dict.fromkeys(self._people.of(row.alias) for row in rows)
                    return Group(rows[0].group, tuple(members), bool(each.assignment))
        return self._group_of.get(sender) if alias.is_group else None

    def _groups_by_member(self, table: ClassList) -> dict[Person, Group]:
        """Return the group of each student who is in just one, and not alone there."""
        memberships = defaultdict(list)
        for group in self._groups_in(table):
            for member in group.members:
                memberships[member].append(group)
        return {
            p: each[0] for p, each in memberships.items() if len(each) == 1 and each[0].members[1:]
        }

    def _groups_in(self, table: ClassList) -> Iterator[Group]:
        members: dict[str, dict[Person, None]] = defaultdict(dict)
        for row in table.rows:
            members[row.group][self._people.of(row.alias)] = None
        is_stated = bool(table.assignment)
        return (Group(name, tuple(each), is_stated) for name, each in members.items() if name)

    def _several_handed_in(self, group: Group) -> str:
        return (
            f"Several members of {group.name!r} handed in. Each keeps their own grade, and the "
            "others get none. Take the work that should not count out of the submitted folder."
        )

    def _may_be_groups(self, table: ClassList) -> str:
        return (
            f"Was {self._assignment} done in the groups of {table.name}? Until you say, the "
            "members who did not hand in get no grade. Name the assignments that those groups "
            "are for: "
            f"{self._program} roster {table.name} --assignment NAME"
        )
