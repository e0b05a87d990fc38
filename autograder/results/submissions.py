"""From an assignment's attempts to its submissions: the work that counts, and whose it is."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass, replace

from ..people import People, Person
from .facts import AssignmentFacts, Attempt, DownloadState
from .owners import Owners, Ownership
from .selection import DownloadOrder, Selection, select_attempt

_OUTLIVES_ITS_DOWNLOAD = (
    "This work was edited by hand, and still counts though its download was taken back. If it "
    "should not, take it out of the submitted folder."
)


@dataclass(frozen=True, slots=True)
class Submission:
    #: The name of its folder, which is also its student's id in nbgrader's gradebook.
    student: str
    selection: Selection
    owners: Owners
    #: Those for whom it is the latest attempt, whether or not it is sure who they are.
    senders: list[Person]
    #: All their attempts in the order of loading, with those of downloads that were taken back.
    attempts: list[Attempt]

    @property
    def attempt(self) -> Attempt:
        return self.selection.attempt


def find_submissions(
    facts: AssignmentFacts,
    people: People,
    folders: Collection[str],
    program: str,
) -> list[Submission]:
    """Return the submissions, ordered by student. Each keeps its name among the `folders`."""
    ownership, downloads = Ownership(facts.name, people, program), facts.downloads
    claims = ownership.claims(facts.attempts.values())
    attempts_of: dict[Person, list[Attempt]] = defaultdict(list)
    for attempt in facts.attempts.values():
        for person in claims[attempt.id].people:
            attempts_of[person].append(attempt)

    loaded = {number for number, each in downloads.items() if each.state is DownloadState.LOADED}
    order = DownloadOrder((a for a in facts.attempts.values() if a.download in loaded), downloads)
    selections: dict[int, Selection] = {}
    counts_for: dict[int, list[Person]] = defaultdict(list)
    for person, attempts in attempts_of.items():
        if counting := [
            each for each in attempts if each.download in loaded and not each.is_removed
        ]:
            selection = _with_absence(select_attempt(counting, downloads), counting, order)
            original = facts.attempts.get(selection.attempt.original or 0)
            unedited = (each for each in attempts if not each.is_edited_by_hand)
            if original and original.work not in facts.loaded_work(unedited):
                selection.doubts.append(_OUTLIVES_ITS_DOWNLOAD)
            selections.setdefault(selection.attempt.id, selection)
            counts_for[selection.attempt.id].append(person)

    unnamed = []
    for number, selection in selections.items():
        senders = counts_for[number]
        attempts = sorted({a for p in senders for a in attempts_of[p]}, key=lambda each: each.id)
        owners = ownership.owners(senders, claims[number])
        unnamed.append(Submission("", selection, owners, senders, attempts))
    named = _with_folder_names(unnamed, people, folders, loaded)
    shared = ownership.shared_with_groups([each.owners for each in named])
    submissions = [
        each if owners is each.owners else replace(each, owners=owners)
        for each, owners in zip(named, shared, strict=True)
    ]
    return sorted(_with_rivals(submissions), key=lambda each: each.student)


def _with_rivals(submissions: list[Submission]) -> list[Submission]:
    """Add a doubt to the work of each student who may also own work that has no owner yet."""
    rivals = {person: each.student for each in submissions for person in each.owners.in_doubt}

    def with_doubts(submission: Submission) -> Submission:
        others = {rivals[each] for each in submission.owners.people if each in rivals}
        doubts = [
            f"The submission {other} may be theirs too, and may be the one that should count."
            for other in sorted(others - {submission.student})
        ]
        selection = replace(submission.selection, doubts=[*submission.selection.doubts, *doubts])
        return replace(submission, selection=selection)

    return list(map(with_doubts, submissions)) if rivals else submissions


def _with_absence(selection: Selection, attempts: list[Attempt], order: DownloadOrder) -> Selection:
    """Add a doubt if a later download lacks this student, unless the instructor has stepped in."""
    attempt = selection.attempt
    is_by_instructor = selection.receipt.lms and (
        attempt.is_edited_by_hand or not attempt.receipt.lms
    )
    if is_by_instructor or not (later := order.later_download_without(attempts)):
        return selection
    doubt = (
        f"This work is missing from the later download {later.name}. If it should not count, take "
        "the student out of the submitted folder. If that download is of part of the class, load "
        "it again with --partial."
    )
    return replace(selection, doubts=[*selection.doubts, doubt])


def _with_folder_names(
    submissions: list[Submission], people: People, folders: Collection[str], loaded: Collection[int]
) -> list[Submission]:
    """Name each after one of the ids that it came under. A folder that is there keeps its name."""

    def ids_of(submission: Submission) -> list[str]:
        attempts = [
            each for each in submission.attempts if each.download in loaded and not each.is_removed
        ]
        named = [each for each in attempts if not people.aliases[each.senders[0]].is_anonymous]
        ids = [each.student for each in named or attempts]
        preferred = (submission.attempt.student, submission.selection.lms_id)
        own = [each for each in preferred if each in ids]
        return [*(each for each in [*own, *ids] if each in folders), *reversed(own), *ids]

    choices = [ids_of(each) for each in submissions]
    taken: set[str] = set()
    named = []
    # Where a group has split, its folder goes to the one whose latest attempt has that id.
    for submission, ids in sorted(
        zip(submissions, choices, strict=True),
        key=lambda pair: pair[1][0] != pair[0].attempt.student,
    ):
        # File systems may ignore case.
        name = next((each for each in ids if each.casefold() not in taken), "")
        name = name or f"{ids[0]}-{submission.senders[0].aliases[0].id}"
        taken.add(name.casefold())
        named.append(replace(submission, student=name))
    return named
