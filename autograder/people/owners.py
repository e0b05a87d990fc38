"""Whose work each submission is. Where that is not sure it is nobody's, and `doubt` says why."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, replace

from ..checking.personal import normalize_student_id
from ..common.names import name_key, names_agree
from ..course.assignment import Assignment
from ..course.folder import Course
from ..course.receipts import Receipt
from ..course.roster import Person, RosterFile, RosterRow
from ..lms import system_named
from .groups import Grouping, files_for, groupings_for
from .joining import People


@dataclass(frozen=True)
class Owners:
    people: tuple[Person, ...] = ()
    group: str = ""
    #: Whether the download itself shows that it is a group's.
    is_named_group: bool = False
    #: The id that course.toml gives for it.
    stated_id: str = ""
    #: The file whose groups were taken to hold, though nothing says that they do.
    assumed_from: str = ""
    #: When it was handed in, as a roster's file has it.
    time: str = ""
    doubt: str = ""
    #: Those whose work it may be, and who do not get it.
    in_doubt: tuple[Person, ...] = ()

    @property
    def ids(self) -> set[str]:
        """Every id that one of them may type, or that a setting may know them by."""
        ids = [self.stated_id, *(each for person in self.people for each in person.ids)]
        ids += [each.partition("@")[0] for each in ids]
        ids += [row.key for person in self.people for file, row in person.rows if _lasts(file)]
        return set(map(normalize_student_id, filter(None, ids)))


def without_removed(course: Course, people: Iterable[Person]) -> list[Person]:
    removed = course.settings.removed_students
    return [each for each in people if not removed or removed.isdisjoint(Owners((each,)).ids)]


def find_owners(
    assignment: Assignment, receipts: Mapping[str, Receipt], people: People
) -> dict[str, Owners]:
    groupings = groupings_for(people, assignment.name)
    submitters = _submitters(assignment, receipts, people, groupings)
    owners = _shared_with_groups(assignment, submitters, groupings)
    owners = _without_rival_claims(owners, submitters)
    files = [file for file in files_for(people, assignment.name) if file.has_times]
    return {
        student: replace(each, time=_time_of(student, receipts[student], each, files))
        for student, each in owners.items()
    }


def same_work(
    assignment: Assignment, receipts: Mapping[str, Receipt], people: People
) -> dict[str, Hashable]:
    """Return a key for each id. Ids with one key are attempts of one person or group."""
    owners = _submitters(assignment, receipts, people, groupings_for(people, assignment.name))
    keys: dict[str, Hashable] = {
        student: frozenset(each.people) or normalize_student_id(student)
        for student, each in owners.items()
    }
    # What came through an LMS, under all that a file sent by e-mail may be named after.
    known: dict[Hashable, set[Hashable]] = defaultdict(set)
    for student, receipt in receipts.items():
        if receipt.lms:
            ids = [each for who in receipt.submitters for each in who.values()]
            names = [*map(normalize_student_id, [student, *ids]), name_key(receipt.name)]
            for each in [*owners[student].people, *filter(None, names)]:
                known[each].add(keys[student])
    for student, receipt in receipts.items():
        if not receipt.lms:
            ways = [*owners[student].people[:1], normalize_student_id(student), name_key(student)]
            if len(found := next(filter(None, map(known.get, ways)), set())) == 1:
                (keys[student],) = found
    return keys


def _submitters(
    assignment: Assignment,
    receipts: Mapping[str, Receipt],
    people: People,
    groupings: list[Grouping],
) -> dict[str, Owners]:
    """Return whom each submission itself names: a person, or a group."""
    aliases, lookup = assignment.course.settings.gradebook_ids, people.lookup
    owners = {}
    for lms in {receipt.lms for receipt in receipts.values()}:
        students = [student for student, receipt in receipts.items() if receipt.lms == lms]
        by_lms_id = {receipts[each].lms_id or each: receipts[each] for each in students}
        found = system_named(lms).find_people(by_lms_id, lookup, assignment.name)
        for student in students:
            receipt = receipts[student]
            lms_id = receipt.lms_id or student
            if alias := aliases.get(student) or aliases.get(lms_id):
                meant = (
                    lookup.by_any_id(alias)
                    or lookup.by_key(lms, alias, assignment.name)
                    or lookup.by_key(lms, alias)
                    or lookup.by_name(alias)
                )
                owners[student] = replace(_one_of(meant, name=""), stated_id=alias)
            elif receipt.submitters:
                owners[student] = _listed_submitters(receipt, people)
            else:
                owners[student] = _named_group(
                    lms_id, receipt, found[lms_id], groupings
                ) or _one_of(found[lms_id], receipt.name)
        owners |= _without_namesakes({each: owners[each] for each in students}) if lms else {}
    return owners


def _one_of(candidates: list[Person], name: str) -> Owners:
    agreeing = [
        person
        for person in candidates
        if not person.names or any(names_agree(name, each) for each in person.names)
    ]
    if len(agreeing) == 1:
        return Owners((agreeing[0],))
    if not candidates:
        return Owners()
    if agreeing:
        doubt = f"It may be the work of any of {_labels(agreeing)}."
    else:
        doubt = (
            f"The download calls it {name!r}, but its id is that of {_labels(candidates)}. "
            "If it is a group's, give the groups to the command `roster`."
        )
    way_out = "To say whose it is, use [gradebook_ids] in course.toml."
    return Owners(doubt=f"{doubt} {way_out}", in_doubt=tuple(agreeing or candidates))


def _listed_submitters(receipt: Receipt, people: People) -> Owners:
    members: list[Person] = []
    in_doubt: list[Person] = []
    doubts = []
    for who in receipt.submitters:
        name, ids = who.get("name", ""), {kind: who[kind] for kind in who if kind != "name"}
        found = next(filter(None, map(people.lookup.by_any_id, ids.values())), [])
        owners = _one_of(found or people.lookup.by_name(name), name)
        if owners.doubt:
            doubts.append(owners.doubt)
            in_doubt += owners.in_doubt
        else:
            row = RosterRow(name, ids)
            members += owners.people or [Person([name], [(RosterFile("", receipt.lms, []), row)])]
    is_group = len(receipt.submitters) > 1
    group = receipt.name if is_group else ""
    return Owners(tuple(members), group, is_group, doubt=" ".join(doubts), in_doubt=tuple(in_doubt))


def _named_group(
    lms_id: str, receipt: Receipt, submitters: list[Person], groupings: list[Grouping]
) -> Owners | None:
    renumbers = system_named(receipt.lms).renumbers_students
    names = [receipt.name, *receipt.possible_ids]
    if not submitters and not renumbers and not (receipt.lms and lms_id.isdigit()):
        names.append(lms_id)
    for grouping in groupings:
        if group := next(filter(None, map(grouping.named, names)), None):
            # Moodle's number is the group's own. The others name the member who handed it in.
            if submitters and not renumbers and set(submitters).isdisjoint(group.members):
                doubt = (
                    f"{_labels(submitters)} handed it in for {group.name!r}, and is not in that "
                    f"group in {grouping.file.name}. Give this assignment's groups to `roster`."
                )
                return Owners(doubt=doubt, in_doubt=(*submitters, *group.members))
            return Owners(group.members, group.name, is_named_group=True)
    return None


def _without_namesakes(owners: dict[str, Owners]) -> dict[str, Owners]:
    """A system gives a person one id, so two that lead to one person are those of namesakes."""
    claims = Counter(each.people for each in owners.values() if each.people and not each.group)
    return {
        student: Owners(doubt=_rivals(each.people), in_doubt=each.people)
        for student, each in owners.items()
        if claims[each.people] > 1
    }


def _shared_with_groups(
    assignment: Assignment, submitters: dict[str, Owners], groupings: list[Grouping]
) -> dict[str, Owners]:
    """Give one member's submission to the whole group, if this assignment is done in groups."""
    # A system's own groups are named in its downloads.
    grouping = next((each for each in groupings if not each.file.lms), None)
    if not grouping:
        return submitters
    groups = {
        student: group
        for student, each in submitters.items()
        if not each.group and len(who := each.people or each.in_doubt) == 1
        if (group := grouping.of(who[0])) and len(group.members) > 1
    }
    # In a group assignment, Canvas puts its own name for the group in the place of the student's.
    is_renamed = 2 * sum(not submitters[student].people for student in groups) > len(groups)
    handed_in = Counter(groups.values())
    is_once_each = 2 * sum(count > 1 for count in handed_in.values()) < len(handed_in)
    is_named = any(each.is_named_group for each in submitters.values())
    is_sure = grouping.file.assignment == assignment.name or is_renamed or is_named
    if not is_sure and not is_once_each:
        return submitters
    assumed_from = "" if is_sure else grouping.file.name
    return submitters | {
        student: Owners(group.members, group.name, is_renamed, assumed_from=assumed_from)
        for student, group in groups.items()
        if submitters[student].people or is_renamed
    }


def _without_rival_claims(
    owners: dict[str, Owners], submitters: dict[str, Owners]
) -> dict[str, Owners]:
    """Where a person has several submissions, leave them at most the one they made themselves."""
    claims = Counter(person for each in owners.values() for person in each.people)
    own = Counter(each.people[0] for each in submitters.values() if len(each.people) == 1)
    settled = dict(owners)
    for student, each in owners.items():
        if rivalled := tuple(person for person in each.people if claims[person] > 1):
            lost = [p for p in rivalled if submitters[student].people != (p,) or own[p] > 1]
            settled[student] = replace(
                each,
                people=tuple(person for person in each.people if person not in lost),
                doubt=f"{each.doubt} {_rivals(rivalled)}".strip(),
                in_doubt=(*each.in_doubt, *lost),
            )
    return settled


def _time_of(student: str, receipt: Receipt, owners: Owners, files: list[RosterFile]) -> str:
    for file in files:
        rows = [row for person in owners.people for row in person.rows_in(file)]
        if file.lms:  # its times are of what was handed in there, for one assignment
            is_its_own = receipt.lms == file.lms and not receipt.is_replacement
            rows = [
                row
                for row in rows
                if is_its_own
                and (
                    row.group == owners.group if owners.group else _is_row_of(student, receipt, row)
                )
            ]
        if rows:
            return next((row.time for row in rows if row.time), "")
    return ""


def _is_row_of(student: str, receipt: Receipt, row: RosterRow) -> bool:
    return row.key == (receipt.lms_id or student)


def _lasts(file: RosterFile) -> bool:
    return not system_named(file.lms).renumbers_students


def _rivals(people: tuple[Person, ...]) -> str:
    return (
        f"Another submission is the work of {_labels(people)} too. Take the one that should not "
        "count out of the submitted folder, or give its owner under [gradebook_ids] in course.toml."
    )


def _labels(people: list[Person] | tuple[Person, ...]) -> str:
    return ", ".join(person.label for person in people)
