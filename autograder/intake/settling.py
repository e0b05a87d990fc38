"""Bringing the submitted folder into line with the record. A stopped run can be repeated."""

from collections import defaultdict
from collections.abc import Callable, Collection, Hashable
from dataclasses import replace

from ..course.assignment import Assignment
from ..course.downloads import Attempt, DownloadLog, digest_of
from ..course.receipts import Receipt, read_receipt, receipt_in, write_receipt
from ..people import People, same_work
from ..record.carrying import carry_marks
from .counting import ClassDownloads, Sighting, counting_attempt
from .store import holds, is_unfinished, make_current, withdraw


def settle(
    assignment: Assignment,
    log: DownloadLog,
    before_change: Callable[[str], None],
    arriving: Collection[str] = (),
) -> dict[str, tuple[str, Attempt]]:
    """Put each attempt that counts in its place. Return its folder's name and it, for each id.

    A folder that the instructor has removed comes back only for the ids that are `arriving`.
    """
    students = assignment.course.students_in("submitted", assignment.name)
    stored = {student: read_receipt(assignment, student) for student in students}
    present = set(stored)
    # Work that lies under another id gets a folder of its own if the two prove to be two people.
    wanted = present | set(arriving) | {receipt.sent_as for receipt in stored.values()}
    downloads, latest = ClassDownloads(log.downloads), _latest_of_each_submitter(log)
    settled: dict[str, tuple[str, Attempt]] = {}
    for sightings in _sightings_by_owner(assignment, log):
        ids = list(dict.fromkeys(attempt.student for _, attempt in sightings))
        if wanted.isdisjoint(ids):
            continue
        attempt = counting_attempt(sightings, downloads)
        if submitters := attempt.receipt.submitters:
            # Whoever has moved on to another submission is no longer in this one.
            staying = [who for who in submitters if latest[_key(who)] in ids]
            if not staying:
                continue
            attempt = replace(attempt, receipt=replace(attempt.receipt, submitters=staying))
        student = _folder_name(assignment, attempt, ids, present)
        for other in _marked_elsewhere(student, attempt, ids, stored):
            carry_marks(assignment, other, student)
            before_change(student)
        _put_in_place(assignment, student, attempt, log, before_change)
        settled |= dict.fromkeys(ids, (student, attempt))

    recorded = {a.student for each in log.downloads + log.undone for a in each.attempts}
    for student in (present & recorded) - {student for student, _ in settled.values()}:
        before_change(student)
        withdraw(assignment, student)
    return settled


def _sightings_by_owner(assignment: Assignment, log: DownloadLog) -> list[list[Sighting]]:
    sightings = [(each, attempt) for each in log.downloads for attempt in each.attempts]
    receipts: dict[str, Receipt] = {}
    for _, attempt in sightings:
        if attempt.receipt.lms or attempt.student not in receipts:
            receipts[attempt.student] = attempt.receipt
    keys = same_work(assignment, receipts, People.of(assignment.course))
    by_owner: dict[Hashable, list[Sighting]] = defaultdict(list)
    for download, attempt in sightings:
        by_owner[keys[attempt.student]].append((download, attempt))
    return list(by_owner.values())


def _latest_of_each_submitter(log: DownloadLog) -> dict[str, str]:
    """Return the id of each one's latest submission, where downloads list who has handed in."""
    listed = [
        (attempt.receipt.time, attempt.dated, download.number, _key(who), attempt.student)
        for download in log.downloads
        for attempt in download.attempts
        for who in attempt.receipt.submitters
    ]
    return {who: student for *_, who, student in sorted(listed)}


def _key(submitter: dict[str, str]) -> str:
    return submitter.get("email") or submitter.get("sid") or submitter["name"]


def _marked_elsewhere(
    student: str, attempt: Attempt, ids: list[str], stored: dict[str, Receipt]
) -> list[str]:
    """Return the other folders that this person's or group's work has been in until now."""
    others = [each for each in ids if each in stored]
    members = set(map(_key, attempt.receipt.submitters))
    if members and (student not in stored or stored[student].digest != digest_of(attempt.files)):
        others += [s for s, each in stored.items() if members & set(map(_key, each.submitters))]
    return [each for each in dict.fromkeys(others) if each != student]


def _folder_name(
    assignment: Assignment, attempt: Attempt, ids: list[str], present: Collection[str]
) -> str:
    """Choose among one person's ids the one that their marks are under."""
    if len(ids) == 1 or assignment.folder("autograded", attempt.student).exists():
        return attempt.student
    return next((each for each in ids if each in present), ids[0])


def _put_in_place(
    assignment: Assignment,
    student: str,
    attempt: Attempt,
    log: DownloadLog,
    before_change: Callable[[str], None],
) -> None:
    folder, receipt = assignment.folder("submitted", student), attempt.receipt
    stored, digest = receipt_in(folder), digest_of(attempt.files)
    lms_id = "" if receipt.lms_id == student or not receipt.lms else receipt.lms_id
    sent_as = "" if attempt.student == student else attempt.student
    receipt = replace(receipt, digest=digest, lms_id=lms_id, sent_as=sent_as)
    if is_unfinished(folder) or stored.digest != digest:
        contents = log.read_files(attempt)
        if is_unfinished(folder) or not holds(folder, contents):
            before_change(student)
            make_current(folder, contents, receipt)
            return
        # The work is the same, and a timestamp.txt that lies beside it stays.
        receipt = replace(receipt, digest=stored.digest or digest)
    if stored != receipt:
        write_receipt(folder, receipt)
