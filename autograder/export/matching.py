"""Which row of a gradebook is whose. Where more than one may be, none is taken."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Mapping

from ..checking.personal import normalize_student_id
from ..intake.lms import BRIGHTSPACE, MOODLE
from ..record import StudentResult
from .gradebooks import PARTICIPANT, GradebookFile
from .sheet import Row


def match_rows(
    gradebook: GradebookFile, results: list[StudentResult], aliases: Mapping[str, str]
) -> dict[str, list[int]]:
    """For each student, the positions among the gradebook's students that may be theirs."""
    by_key, by_id, by_name = _Index(), _Index(), defaultdict(list)
    for position, row in enumerate(gradebook.students):
        by_key.add([key_of(gradebook, row)], position)
        ids = [row[column] for column in gradebook.ids]
        by_id.add([*ids, *(each.partition("@")[0] for each in ids)], position)
        by_name[_normalize_name(name_of(gradebook, row))].append(position)
    by_name.pop("", None)

    # The id in Brightspace's downloads is, as a rule, none of those in its gradebook.
    agreeing = sum(
        not set(by_id.find(each.student)).isdisjoint(by_name[_normalize_name(each.receipt.name)])
        for each in results
    )
    shares_ids = not gradebook.names or 2 * agreeing > len(results)

    def candidates(result: StudentResult) -> list[int]:
        student, receipt = result.student, result.receipt
        if student in aliases:
            return by_id.find(aliases[student]) or by_key.find(aliases[student])
        if not receipt.lms:
            return by_id.find(student) or by_name[_normalize_name(student)]
        if receipt.lms == BRIGHTSPACE:
            return by_id.find(student) if shares_ids else by_name[_normalize_name(receipt.name)]
        if receipt.lms != gradebook.lms:  # one system's numbers mean nothing to another
            return [] if student.isdigit() else by_id.find(student)
        return sorted(
            {at for each in receipt.possible_ids or [student] for at in by_key.find(each)}
        )

    return {result.student: candidates(result) for result in results}


def key_of(gradebook: GradebookFile, row: Row) -> str:
    if gradebook.key is None:
        return next(filter(None, (row[column] for column in gradebook.ids)), "")
    match = gradebook.lms == MOODLE and PARTICIPANT.fullmatch(row[gradebook.key])
    return match[1] if match else row[gradebook.key]


def name_of(gradebook: GradebookFile, row: Row) -> str:
    return " ".join(row[column] for column in gradebook.names)


class _Index:
    """An exact id comes before one that a spreadsheet may have changed."""

    def __init__(self) -> None:
        self._exact: dict[str, set[int]] = defaultdict(set)
        self._loose: dict[str, set[int]] = defaultdict(set)

    def add(self, ids: Iterable[str], position: int) -> None:
        for each in filter(None, (re.sub(r'^(#|\'|=")|"$', "", each) for each in ids)):
            self._exact[each].add(position)
            self._loose[normalize_student_id(each.removesuffix(".0"))].add(position)

    def find(self, wanted: str) -> list[int]:
        wanted = wanted.removeprefix("#")
        return sorted(
            self._exact.get(wanted) or self._loose.get(normalize_student_id(wanted), set())
        )


def _normalize_name(name: str) -> str:
    """Without accents, case, punctuation and order, which downloads and gradebooks differ in."""
    letters = unicodedata.normalize("NFKD", name.casefold())
    plain = "".join(c for c in letters if not unicodedata.combining(c) and c not in "'’")
    return " ".join(sorted(re.findall(r"[^\W_]+", plain)))
