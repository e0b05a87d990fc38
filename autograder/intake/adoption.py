"""Taking into the record what reached the submitted folder by another way than a download.

That is work from nbgrader's exchange, from a version that kept no record, or edited by hand.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from ..common.errors import Ungradable
from ..course.assignment import Assignment
from ..course.downloads import Attempt, Download, DownloadLog, digest_of, hashes_of
from ..course.receipts import receipt_in, write_receipt
from ..repair import ReleasedNotebooks
from .attempts import has_work
from .store import earlier_folders, is_unfinished, read_folder


def adopt_found_work(assignment: Assignment, log: DownloadLog, released: ReleasedNotebooks) -> None:
    recorded = {
        digest_of(attempt.files) for each in log.downloads + log.undone for attempt in each.attempts
    }
    attempts, receipts = [], {}
    for student in assignment.course.students_in("submitted", assignment.name):
        folder = assignment.folder("submitted", student)
        # What cannot be read is not graded either, and is still archived if it is replaced.
        with suppress(Ungradable):
            if found := list(_found_in(folder, student, recorded, log, released)):
                attempts += found
                receipts[folder] = replace(receipt_in(folder), digest=digest_of(found[-1].files))
    if attempts:
        log.save(Download(log.next_number(), "", attempts))
    for folder, receipt in receipts.items():
        write_receipt(folder, receipt)


def _found_in(
    folder: Path, student: str, recorded: set[str], log: DownloadLog, released: ReleasedNotebooks
) -> Iterator[Attempt]:
    if is_unfinished(folder):
        return
    contents, receipt = read_folder(folder), receipt_in(folder)
    is_known = receipt.digest in recorded
    if is_known and receipt.digest == digest_of(hashes_of(contents)):
        return
    for place in [] if is_known else earlier_folders(folder):
        with suppress(Ungradable):
            earlier = read_folder(place)
            files, usable = log.keep_files(earlier), has_work(earlier, released)
            yield Attempt(student, replace(receipt_in(place), digest=""), files, has_work=usable)
    yield Attempt(
        student,
        replace(receipt, digest="", attention=[]),
        log.keep_files(contents),
        # What the instructor has put there counts, whatever it is.
        has_work=is_known or has_work(contents, released),
        is_edited_by_hand=is_known,
    )
