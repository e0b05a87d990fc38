"""Which of a student's attempts counts. It follows from the downloads, however often one is loaded.

Within one system the latest attempt counts. Between a system and what came another way, the one
that was first seen last does. An attempt that was seen before keeps its place.
"""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, field, replace
from datetime import datetime

from ..course.downloads import Attempt, Download
from ..course.receipts import Receipt

#: Downloads that lie so far apart are of different terms.
_DAYS_BETWEEN_TERMS = 90
_TO_OVERRULE = "To have another attempt count, put its files into the student's submitted folder."

Sighting = tuple[Download, Attempt]


@dataclass
class _Candidate:
    """One attempt, with each download that holds it."""

    arrival: int
    sightings: list[Sighting] = field(default_factory=list)

    @property
    def attempt(self) -> Attempt:
        return self.sightings[-1][1]

    @property
    def download(self) -> Download:
        return self.sightings[0][0]

    @property
    def source(self) -> str:
        return "" if self.attempt.is_edited_by_hand else self.attempt.receipt.lms

    @property
    def dates(self) -> list[tuple[str, float]]:
        return sorted((attempt.dated, download.saved) for download, attempt in self.sightings)


def counting_attempt(sightings: list[Sighting], downloads: "ClassDownloads") -> Attempt:
    """Return the attempt that counts, with the receipt that it is to have."""
    candidates = _candidates(sightings)
    usable = [each for each in candidates if each.attempt.has_work] or candidates
    chosen = _latest(usable)
    receipt = _receipt_of(chosen, candidates)
    doubts = list(_doubts(chosen, candidates, usable))
    if chosen.source or not receipt.lms:
        doubts += downloads.doubts_about_absence(sightings)
    receipt = replace(receipt, attention=doubts, download=chosen.download.number)
    return replace(chosen.attempt, receipt=receipt)


def _candidates(sightings: list[Sighting]) -> list[_Candidate]:
    candidates: dict[object, _Candidate] = {}
    counting = [each for each in sightings if not each[1].is_superseded] or sightings
    for position, (download, attempt) in enumerate(counting):
        receipt = attempt.receipt
        key = (receipt.lms, receipt.time, receipt.unread_time, receipt.serial, attempt.content)
        candidate = candidates.setdefault(
            position if attempt.is_edited_by_hand else key, _Candidate(position)
        )
        candidate.sightings.append((download, attempt))
    return list(candidates.values())


def _latest(candidates: list[_Candidate]) -> _Candidate:
    sources = {each.source for each in candidates}
    latest = (_latest_in_source([c for c in candidates if c.source == each]) for each in sources)
    return max(latest, key=lambda each: each.arrival)


def _latest_in_source(candidates: list[_Candidate]) -> _Candidate:
    if not candidates[0].source:
        return candidates[-1]
    has_times = not any(each.attempt.receipt.unread_time for each in candidates)

    def order(each: _Candidate) -> tuple[str, int, tuple[str, float], int]:
        receipt = each.attempt.receipt
        return receipt.time if has_times else "", receipt.serial, each.dates[0], each.arrival

    return max(candidates, key=order)


def _receipt_of(chosen: _Candidate, candidates: list[_Candidate]) -> Receipt:
    """What comes by e-mail takes over who the LMS says that it is, and where feedback goes."""
    own = replace(chosen.attempt.receipt, lms_id=_lms_id(chosen.attempt))
    through_lms = [each for each in candidates if each.source]
    if own.lms or not through_lms:
        return own
    replaced = _latest(through_lms).attempt
    receipt = replace(replaced.receipt, lms_id=_lms_id(replaced))
    if replaced.content == chosen.attempt.content:
        return receipt
    untimed = replace(receipt, time="", unread_time="", flagged_late=False)
    return replace(untimed, notes=own.notes, refusals=own.refusals, is_replacement=True)


def _lms_id(attempt: Attempt) -> str:
    return attempt.receipt.lms_id or attempt.student


def _doubts(
    chosen: _Candidate, candidates: list[_Candidate], usable: list[_Candidate]
) -> Iterator[str]:
    if _latest(candidates) is not chosen:
        yield "The latest attempt holds no notebook of this assignment. An earlier one was graded."
    if not chosen.source:
        return
    others = [each for each in usable if each.attempt.content != chosen.attempt.content]
    through_lms = {each.attempt.content for each in candidates if each.source}
    if any(not each.source and each.attempt.content not in through_lms for each in others):
        yield (
            f"The attempt in {_name(chosen.download)} counts, and not the one that came before it "
            f"by e-mail or was edited by hand. {_TO_OVERRULE}"
        )
    others = [each for each in others if each.source == chosen.source]
    unread = [c.attempt.receipt.unread_time for c in [chosen, *others]]
    if others and any(unread):
        yield (
            f"The time {max(unread)!r} cannot be read, so it is not sure that the latest attempt "
            f"was graded. {_TO_OVERRULE}"
        )
    elif rival := _download_that_may_be_newer(chosen, others):
        yield (
            f"{rival.name} holds another attempt than the one that was graded, and may be the "
            f"newer download. {_TO_OVERRULE}"
        )


def _download_that_may_be_newer(chosen: _Candidate, others: list[_Candidate]) -> Download | None:
    holding = {download.number for download, _ in chosen.sightings}
    dated, receipt = chosen.dates[-1][0], chosen.attempt.receipt
    for download, attempt in (sighting for each in others for sighting in each.sightings):
        is_unordered = not (receipt.time or receipt.serial) and attempt.dated == dated
        is_newer = attempt.dated > dated or (is_unordered and download.number > max(holding))
        if is_newer and download.number not in holding and download.name:
            return download
    return None


def _name(download: Download) -> str:
    return download.name or "the submitted folder"


class ClassDownloads:
    """The downloads that hold more than a file sent by e-mail, to tell who is missing from one."""

    def __init__(self, downloads: Collection[Download]) -> None:
        self._downloads = [each for each in downloads if each.name and not each.is_partial]
        self._dates = {each.number: _dates_by_student(each) for each in downloads}
        self._contents = {
            each.number: {(attempt.student, attempt.content) for attempt in each.attempts}
            for each in downloads
        }
        self._verdicts: dict[tuple[int, int], bool] = {}

    def doubts_about_absence(self, sightings: list[Sighting]) -> list[str]:
        holding = {download.number: download for download, _ in sightings}
        sources = {(d.number, a.receipt.lms) for d, a in sightings if not a.is_edited_by_hand}
        for download in reversed(self._downloads):
            if download.number in holding:
                continue
            earlier = [(holding[number], lms) for number, lms in sources]
            if all(self._is_later(download, each) for each, _ in earlier) and any(
                self._should_repeat(download, each, lms) for each, lms in earlier
            ):
                return [
                    f"This work is missing from the later download {download.name}. If it should "
                    "not count, take the student out of the submitted folder. If that download is "
                    "of part of the class, load it again with --partial."
                ]
        return []

    def _should_repeat(self, download: Download, earlier: Download, lms: str) -> bool:
        """Tell whether the download is a full one, of the kind that would have this work."""
        dates, before = self._dates[download.number], self._dates[earlier.number]
        if not download.lms and len(dates) < 2:
            return False
        is_like_it = download.lms == lms
        if is_like_it and not lms:
            # The instructor may have zipped a few late files, and those are all new.
            repeats = self._contents[download.number] & self._contents[earlier.number]
            is_like_it = len(before) > 1 and (bool(repeats) or len(dates) >= max(len(before), 3))
        if is_like_it and 2 * len(dates) >= len(before):
            return True
        return _days_between(max(before.values()), max(dates.values())) > _DAYS_BETWEEN_TERMS

    def _is_later(self, download: Download, other: Download) -> bool:
        key = (download.number, other.number)
        if key not in self._verdicts:
            dates = self._dates[download.number], self._dates[other.number]
            # A file's date may be that of its handing in, so only the same students' compare.
            shared = dates[0].keys() & dates[1].keys()
            ours, theirs = ([each[student] for student in shared] for each in dates)
            lead = sum((a > b) - (a < b) for a, b in zip(ours, theirs, strict=True))
            is_last = (download.saved, download.number) > (other.saved, other.number)
            self._verdicts[key] = lead > 0 or (lead == 0 and is_last)
        return self._verdicts[key]


def _dates_by_student(download: Download) -> dict[str, str]:
    dates: dict[str, str] = {}
    for attempt in download.attempts:
        dates[attempt.student] = max(attempt.dated, dates.get(attempt.student, ""))
    return dates


def _days_between(earlier: str, later: str) -> int:
    try:
        return (datetime.fromisoformat(later) - datetime.fromisoformat(earlier)).days
    except ValueError:
        return 0
