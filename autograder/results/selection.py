"""Which of a student's attempts counts. Loading a download again never changes that.

Within one LMS the latest attempt counts. Between an LMS and a file that came another way, the one
that was loaded more recently does.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from datetime import datetime

from ..course.receipts import Receipt
from .facts import Attempt, Download

#: Downloads that lie so far apart are of different terms.
_DAYS_BETWEEN_TERMS = 90
_TO_OVERRULE = "To have another attempt count, put its files into the student's submitted folder."

#: One attempt as each download has it, in the order in which they were loaded.
Copies = list[Attempt]


@dataclass(frozen=True, slots=True)
class Selection:
    """The attempt that counts, and what the LMS knows of it."""

    attempt: Attempt
    #: The attempt's own receipt, or for a file that came by e-mail the LMS's.
    receipt: Receipt
    #: The student's id in the LMS's download.
    lms_id: str
    #: The receipt of the LMS's attempt, if different work has taken its place.
    replaced: Receipt | None = None
    #: Why another attempt may be the one that should count.
    doubts: list[str] = field(default_factory=list)


def select_attempt(attempts: list[Attempt], downloads: Mapping[int, Download]) -> Selection:
    """Choose among one student's attempts, which are given in the order of their loading."""
    if len(attempts) == 1:
        return Selection(attempts[0], attempts[0].receipt, attempts[0].student)
    distinct = _distinct(attempts)
    usable = [copies for copies in distinct if copies[-1].has_work] or distinct
    chosen = _latest(usable, downloads)
    doubts = list(_doubts(chosen, distinct, usable, downloads))
    attempt, through_lms = chosen[-1], [copies for copies in distinct if _lms_of(copies)]
    if attempt.receipt.lms or not through_lms:
        return Selection(attempt, attempt.receipt, attempt.student, doubts=doubts)

    # Give an e-mailed replacement the LMS id of the attempt that it replaces.
    replaced = _latest(through_lms, downloads)[-1]
    if set(attempt.files.values()) <= set(replaced.files.values()):  # it is the same work again
        return Selection(attempt, replaced.receipt, replaced.student, doubts=doubts)
    receipt = replace(replaced.receipt, time="", unread_time="", flagged_late=False)
    receipt = replace(receipt, notes=attempt.receipt.notes, refusals=attempt.receipt.refusals)
    return Selection(attempt, receipt, replaced.student, replaced.receipt, doubts)


def _distinct(attempts: list[Attempt]) -> list[Copies]:
    distinct: dict[object, Copies] = defaultdict(list)
    for attempt in [each for each in attempts if not each.is_superseded] or attempts:
        receipt = attempt.receipt
        key = (receipt.lms, receipt.time, receipt.unread_time, receipt.serial, attempt.work)
        distinct[attempt.id if attempt.is_edited_by_hand else key].append(attempt)
    return list(distinct.values())


def _lms_of(copies: Copies) -> str:
    return "" if copies[0].is_edited_by_hand else copies[0].receipt.lms


def _latest(distinct: list[Copies], downloads: Mapping[int, Download]) -> Copies:
    has_times = not any(copies[0].receipt.unread_time for copies in distinct)

    def order_in_lms(copies: Copies) -> tuple[object, ...]:
        if not _lms_of(copies):
            return (copies[0].id,)
        receipt = copies[0].receipt
        # Moodle gives neither a time nor a number, so the dates in and of its zips decide.
        dates = min((each.dated, downloads[each.download].saved) for each in copies)
        return receipt.time if has_times else "", receipt.serial, dates, copies[0].id

    latest_of_each_source = (
        max((copies for copies in distinct if _lms_of(copies) == source), key=order_in_lms)
        for source in set(map(_lms_of, distinct))
    )
    return max(latest_of_each_source, key=lambda copies: copies[0].id)


def _doubts(
    chosen: Copies, distinct: list[Copies], usable: list[Copies], downloads: Mapping[int, Download]
) -> Iterator[str]:
    attempt, lms = chosen[-1], _lms_of(chosen)
    if _latest(distinct, downloads) is not chosen:
        yield "The latest attempt holds no notebook of this assignment. An earlier one was graded."
    others = [copies for copies in usable if copies[0].work != attempt.work]
    for other in (each for copies in others for each in copies):
        if other.download == attempt.download and other.student != attempt.student:
            yield (
                f"The download also has work of this student as {other.student}, which was not "
                f"graded. {_TO_OVERRULE} "
                "If they are two students, say so with `roster --different`."
            )
            return
    if not lms:
        return
    known_to_lms = {copies[0].work for copies in distinct if _lms_of(copies)}
    if any(not _lms_of(copies) and copies[0].work not in known_to_lms for copies in others):
        source = downloads[chosen[0].download].name or "the submitted folder"
        yield (
            f"The attempt in {source} counts, "
            f"and not the one that came before it by e-mail or was edited by hand. {_TO_OVERRULE}"
        )
    rivals = [each for copies in others if _lms_of(copies) == lms for each in copies]
    if rivals and (unread := max(each.receipt.unread_time for each in [attempt, *rivals])):
        yield (
            f"The time {unread!r} cannot be read, so it is not sure that the latest attempt was "
            f"graded. {_TO_OVERRULE}"
        )
    elif newer := next((r for r in rivals if _may_be_newer(r, chosen, downloads)), None):
        yield (
            f"{downloads[newer.download].name} holds another attempt than the one that was graded, "
            f"and may be the newer download. {_TO_OVERRULE}"
        )


def _may_be_newer(rival: Attempt, chosen: Copies, downloads: Mapping[int, Download]) -> bool:
    """Tell whether a download that lacks the chosen attempt seems to have been made after it."""
    holding = {each.download for each in chosen}
    if rival.download in holding or not downloads[rival.download].name:
        return False
    dated, receipt = max(each.dated for each in chosen), chosen[0].receipt
    is_unordered = not (receipt.time or receipt.serial) and rival.dated == dated
    return rival.dated > dated or (is_unordered and rival.download > max(holding))


class DownloadOrder:
    """This tells whose work is missing from a later download of the whole class."""

    def __init__(self, attempts: Iterable[Attempt], downloads: Mapping[int, Download]) -> None:
        self._downloads = downloads
        #: For each download, the date of each student's newest file, and each student's work.
        self._dates: dict[int, dict[str, str]] = defaultdict(dict)
        self._work: dict[int, set[tuple[str, str]]] = defaultdict(set)
        for attempt in attempts:
            dates = self._dates[attempt.download]
            dates[attempt.student] = max(attempt.dated, dates.get(attempt.student, ""))
            self._work[attempt.download].add((attempt.student, attempt.work))
        self._full = [n for n in self._dates if downloads[n].name and not downloads[n].is_partial]
        self._answers: dict[tuple[int, int], tuple[bool, bool]] = {}

    def later_download_without(self, attempts: list[Attempt]) -> Download | None:
        """Return a download that should have had one of these attempts again, and has none."""
        holding = {each.download for each in attempts if not each.is_edited_by_hand}
        for number in reversed(self._full):
            if number not in holding and holding:
                later, repeats = zip(
                    *(self._compare(number, each) for each in holding), strict=True
                )
                if all(later) and any(repeats):
                    return self._downloads[number]
        return None

    def _compare(self, number: int, earlier: int) -> tuple[bool, bool]:
        """Tell whether the first download is later, and whether it covers the other's class."""
        if (number, earlier) not in self._answers:
            answers = self._is_later(number, earlier), self._covers(number, earlier)
            self._answers[number, earlier] = answers
        return self._answers[number, earlier]

    def _is_later(self, number: int, other: int) -> bool:
        ours, theirs = self._dates[number], self._dates[other]
        # A file's date may be that of its handing in, so only the same student's can be compared.
        lead = sum(
            (ours[s] > theirs[s]) - (ours[s] < theirs[s]) for s in ours.keys() & theirs.keys()
        )
        saved = (self._downloads[number].saved, number) > (self._downloads[other].saved, other)
        return lead > 0 or (lead == 0 and saved)

    def _covers(self, number: int, earlier: int) -> bool:
        now, before, lms = self._dates[number], self._dates[earlier], self._downloads[number].lms
        if not lms and len(now) < 2:
            return False
        if _days_between(max(before.values()), max(now.values())) > _DAYS_BETWEEN_TERMS:
            return True
        # One with other students altogether is of another section.
        if lms != self._downloads[earlier].lms or now.keys().isdisjoint(before):
            return False
        # The instructor may have zipped a few late files, and those are all new.
        repeats_work = not self._work[number].isdisjoint(self._work[earlier])
        is_whole = bool(lms) or repeats_work or len(now) >= max(len(before), 3)
        return is_whole and 2 * len(now) >= len(before)


def _days_between(earlier: str, later: str) -> int:
    try:
        return (datetime.fromisoformat(later) - datetime.fromisoformat(earlier)).days
    except ValueError:
        return 0
