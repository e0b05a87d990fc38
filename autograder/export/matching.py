"""Which row of a gradebook is whose. Where more than one may be, none is taken."""

from collections.abc import Mapping

from ..lms import system_named
from ..lms.gradebook import GradebookFile
from ..lms.lookup import StudentLookup
from ..record.results import StudentResult


def match_rows(
    gradebook: GradebookFile, results: list[StudentResult], aliases: Mapping[str, str]
) -> dict[str, list[int]]:
    """Return, for each student, the positions of the gradebook's students who may be them."""
    lookup = StudentLookup(gradebook)
    receipts = {result.student: result.receipt for result in results}
    # Part of a class may have come in another download, or by e-mail.
    sources = {receipt.lms for receipt in receipts.values()}
    found = {lms: system_named(lms).find_rows(receipts, lookup) for lms in sources}

    rows = {}
    for student, receipt in receipts.items():
        if student in aliases:
            rows[student] = lookup.by_any_id(aliases[student]) or lookup.by_key(aliases[student])
        else:
            rows[student] = found[receipt.lms][student]
    return rows
