"""Late penalties. They follow from the settings, so an extension needs no regrade."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta

from nbgrader.utils import parse_utc

from ..checking.personal import normalize_student_id
from ..common.times import parse_time
from ..course.receipts import TIMESTAMP
from ..course.settings import Settings
from ..people import ListedRow, People, Person
from .facts import AssignmentFacts
from .submissions import Submission
from .values import StudentResult

#: nbgrader's plugin: from a student's id, a notebook's score and the seconds late to a penalty.
LatePlugin = Callable[[str, float, float], float | None]


@dataclass(frozen=True)
class _Sheet:
    """The rows of a list that has times, by their person."""

    lms: str
    last_download: int
    rows: dict[Person, list[ListedRow]]


class LatePolicy:
    """One assignment's due dates and rule. All times are in UTC and have no zone, as nbgrader's."""

    def __init__(
        self, facts: AssignmentFacts, people: People, settings: Settings, plugin: LatePlugin
    ) -> None:
        self._facts, self._people, self._plugin = facts, people, plugin
        self._rule, self._deadline = settings.lateness, settings.deadlines.get(facts.name)
        self.due = _naive(self._deadline.due) if self._deadline else facts.due
        granted = self._deadline.extensions if self._deadline else {}
        self._extensions = [(normalize_student_id(s), _naive(due)) for s, due in granted.items()]
        self._sheets = []
        for each in people.lists_for(facts.name):
            if any(row.time or row.due for row in each.rows):
                self._sheets.append(sheet := _Sheet(each.lms, each.last_download, {}))
                for row in each.rows:
                    sheet.rows.setdefault(people.of(row.alias), []).append(row)

    def apply(self, result: StudentResult, submission: Submission) -> None:
        """Give a graded result its time of handing in, its extension and its penalty."""
        rows, last_download = self._listed_rows(submission)
        listed_time = next((row.time for row in rows if row.time), "")
        replaced = submission.selection.replaced
        result.handed_in = self._handed_in(result, submission, "" if replaced else listed_time)
        result.extension = self._granted_in_nbgrader(submission)
        if not self.due:
            return
        due = max([self.due + (result.extension or timedelta()), *self._own_dues(result, rows)])
        result.extension = due - self.due or None
        is_from_list = (
            listed_time
            and not replaced
            and not result.receipt.time
            and submission.attempt.timestamp is None
        )
        if is_from_list and _is_of_other_work(last_download, submission):
            result.flag(
                "guess",
                "Its time of handing in comes from a list that may be of another attempt. Give a "
                f"fresh worksheet to `roster`, or put a {TIMESTAMP} into its submitted folder.",
            )
        if result.handed_in and result.handed_in > due:
            (self._charge_by_rule if self._deadline else self._charge_by_plugin)(result, due)
        elif not result.handed_in and result.receipt.flagged_late and self._deadline:
            result.flag(
                "guess",
                f"{result.receipt.lms} calls it late, but not by how much: no penalty here. "
                "Use its own late policy.",
            )
        elif not result.handed_in and replaced:
            before = self._moment(replaced.time or listed_time)
            if replaced.flagged_late or (before and self._is_past_grace(before - due)):
                result.flag(
                    "guess",
                    "This file takes the place of a late attempt, and has no time of its own, so "
                    f"it has no penalty. To give it one, put a {TIMESTAMP} into its "
                    "submitted folder.",
                )

    def notices(self, results: list[StudentResult]) -> Iterable[str]:
        """Yield a sentence on each thing that kept the rule from applying."""
        graded = [result for result in results if not result.problem]
        if self.due and (untimed := sum(result.handed_in is None for result in graded)):
            yield (
                f"{untimed} of the {len(graded)} submissions came with no time of handing in, "
                "so no late penalty was applied to them."
            )
        granted = self._deadline.extensions if self._deadline else {}
        known = {each for result in results for each in result.ids} if granted else set()
        for student in granted:
            if normalize_student_id(student) not in known:
                yield (
                    f"course.toml: assignments.{self._facts.name}.extensions.{student} "
                    "matches nobody who has handed in."
                )

    def _listed_rows(self, submission: Submission) -> tuple[list[ListedRow], int]:
        """Return the owners' rows in the first list with times for them, and its last download."""
        owners, selection = submission.owners, submission.selection
        for sheet in self._sheets:
            rows = [row for person in owners.people for row in sheet.rows.get(person, ())]
            if sheet.lms:  # its times are of what was handed in there, for one assignment
                rows = [
                    row
                    for row in rows
                    if sheet.lms == selection.receipt.lms
                    and (
                        row.group == owners.group
                        if owners.group
                        else self._key_of(row) == selection.lms_id
                    )
                ]
            if rows:
                return rows, sheet.last_download
        return [], 0

    def _key_of(self, row: ListedRow) -> str:
        return self._people.aliases[row.alias].key

    def _handed_in(
        self, result: StudentResult, submission: Submission, listed_time: str
    ) -> datetime | None:
        """Return the time from the download, a timestamp.txt or a list. One put by hand wins."""
        receipt, timestamp = result.receipt, submission.attempt.timestamp
        if timestamp is not None and (submission.attempt.is_edited_by_hand or not receipt.time):
            try:
                moment: datetime = parse_utc(timestamp.strip())
            except (ValueError, OverflowError):
                result.flag(
                    "guess",
                    f"Its {TIMESTAMP} cannot be read, so it counts as on time. Mend that file.",
                )
                return None
            return moment
        text = receipt.time or listed_time or receipt.unread_time
        if text and self.due and not parse_time(text):
            result.flag(
                "guess",
                f"Its time {text!r} cannot be read, so it counts as on time. If it is late, put a "
                f"{TIMESTAMP} into its submitted folder.",
            )
        return self._moment(text)

    def _granted_in_nbgrader(self, submission: Submission) -> timedelta | None:
        own = {attempt.id for attempt in submission.attempts} if self._facts.extensions else set()
        granted = (each for attempt, each in reversed(self._facts.extensions) if attempt in own)
        return next(granted, None)

    def _own_dues(self, result: StudentResult, rows: list[ListedRow]) -> list[datetime]:
        """Return the due dates that course.toml and the LMS give any of the owners."""
        ids = result.ids if self._extensions else set()
        dues = [due for student, due in self._extensions if student in ids]
        for text in {row.due for row in rows} - {""}:
            if moment := self._moment(text):
                dues.append(moment)
            else:
                result.flag(
                    "guess",
                    f"Its own due date {text!r} cannot be read. If it is an extension, put it into "
                    "course.toml.",
                )
        return dues

    def _moment(self, text: str) -> datetime | None:
        moment = parse_time(text) if text else None
        zone = moment and (moment.tzinfo or self._rule.timezone)
        return _naive(moment.replace(tzinfo=zone)) if moment and zone else None

    def _is_past_grace(self, late: timedelta) -> bool:
        return late > timedelta(minutes=self._rule.grace_minutes)

    def _charge_by_rule(self, result: StudentResult, due: datetime) -> None:
        rule, handed_in = self._rule, result.handed_in or due
        if not self._is_past_grace(handed_in - due):
            return
        days = math.ceil((handed_in - due) / timedelta(days=1))
        percent = min(days * rule.percent_per_day, rule.max_percent)
        result.penalty = round(result.points * percent / 100, 4)

        def local(moment: datetime) -> str:
            return f"{moment.replace(tzinfo=UTC).astimezone(rule.timezone):%Y-%m-%d %H:%M %Z}"

        duration = "1 day" if days == 1 else f"{days} days"
        result.lateness = (
            f"Handed in at {local(handed_in)}, and due at {local(due)}. "
            f"That counts as {duration} late, which costs {percent:g}% of the points."
        )

    def _charge_by_plugin(self, result: StudentResult, due: datetime) -> None:
        """Ask nbgrader's plugin about each notebook, as nbgrader would."""
        seconds = ((result.handed_in or due) - due).total_seconds()
        for notebook in dict.fromkeys(name for name, _ in result.marks):
            score = sum(m.score or 0 for (name, _), m in result.marks.items() if name == notebook)
            result.penalty += min(max(self._plugin(result.student, score, seconds) or 0, 0), score)
        result.lateness = f"Handed in {seconds / 3600:.1f} hours late."


def _is_of_other_work(last_download: int, submission: Submission) -> bool:
    """Tell whether the latest work at the time of a list is not the work that counts."""
    attempts = [each for each in submission.attempts if not each.is_edited_by_hand]
    then = [each.work for each in attempts if each.download <= last_download]
    counting = next(
        (a for a in attempts if a.id == submission.attempt.original), submission.attempt
    )
    return bool(then) and then[-1] != counting.work


def _naive(moment: datetime) -> datetime:
    return moment.astimezone(UTC).replace(tzinfo=None)
