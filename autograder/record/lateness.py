"""Late penalties. They are worked out afresh for each report, so an extension needs no regrade."""

import math
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import Any

from nbgrader.preprocessors import AssignLatePenalties
from nbgrader.utils import parse_utc
from sqlalchemy import select, update

from ..checking.personal import normalize_student_id
from ..common.encodings import decode_text
from ..common.errors import CourseError, describe_error
from ..common.flags import Flag
from ..common.logs import SILENT
from ..common.times import parse_time
from ..course.assignment import Assignment
from ..course.downloads import TIMESTAMP
from ..course.settings import Deadline, Lateness
from ..people import People
from .reader import read_results
from .results import ClassResults, StudentResult
from .tables import ASSIGNMENTS, NOTEBOOKS, SUBMISSIONS, read_notebook_entries


@dataclass(frozen=True)
class _Timing:
    """When work was handed in, in UTC without a zone as nbgrader keeps it, and its extension."""

    handed_in: datetime | None
    extension: timedelta | None


def record_penalties(
    assignment: Assignment, people: People | None = None, *, save: bool = True
) -> ClassResults:
    """Return the results with their late penalties, and with `save` put those in the gradebook."""
    results = read_results(assignment, people)
    settings = assignment.course.settings
    deadline = settings.deadlines.get(assignment.name)
    graded = [result for result in results if not result.problem]
    with assignment.course.gradebook() as gradebook:
        ledger = _LatenessColumns(gradebook, assignment)
        due = _naive(deadline.due) if deadline else ledger.due
        untimed = 0
        for result in graded:
            handed_in = _handed_in(assignment, result, has_due_date=due is not None)
            untimed += due is not None and handed_in is None
            if deadline:
                own_due = _due_for(deadline, result)
                timing = _Timing(handed_in, own_due - deadline.due or None)
                _by_rule(result, handed_in, own_due, settings.lateness)
            else:
                timing = _Timing(handed_in, ledger.extension(result.student))
                _by_nbgrader(result, timing, due, assignment)
            ledger.enter(result, timing)
        if save:
            ledger.commit(due)

    told = []
    if untimed:
        told.append(
            f"{untimed} of the {len(graded)} submissions came with no time of handing in, "
            "so no late penalty was applied to them."
        )
    known = {each for result in results for each in result.ids}
    for student in deadline.extensions if deadline else ():
        if normalize_student_id(student) not in known:
            told.append(
                f"course.toml: assignments.{assignment.name}.extensions.{student} "
                "matches nobody who has handed in."
            )
    return ClassResults(results, told)


def _handed_in(
    assignment: Assignment, result: StudentResult, *, has_due_date: bool
) -> datetime | None:
    """Return the time from the download, or else from timestamp.txt, or else from the roster."""
    stamp = assignment.folder("submitted", result.student) / TIMESTAMP
    if not result.receipt.time and stamp.exists():
        return _read_timestamp(stamp, result)
    text = result.receipt.time or result.owners.time or result.receipt.unread_time
    if moment := parse_time(text):
        zone = moment.tzinfo or assignment.course.settings.lateness.timezone
        return _naive(moment.replace(tzinfo=zone)) if zone else None
    if text and has_due_date:
        message = (
            f"Its time {text!r} cannot be read, so it counts as on time. If it is late, put a "
            f"{TIMESTAMP} into its submitted folder."
        )
        result.flags.append(Flag(result.student, "", "guess", message))
    return None


def _read_timestamp(stamp: Path, result: StudentResult) -> datetime | None:
    try:
        moment: datetime = parse_utc(decode_text(stamp.read_bytes()).strip())
    except (ValueError, OverflowError):
        message = "Its timestamp.txt cannot be read, so it counts as on time. Mend that file."
        result.flags.append(Flag(result.student, "", "guess", message))
        return None
    return moment


def _due_for(deadline: Deadline, result: StudentResult) -> datetime:
    ids = result.ids if deadline.extensions else set()
    later = (due for each, due in deadline.extensions.items() if normalize_student_id(each) in ids)
    return max(later, default=deadline.due)


def _by_rule(
    result: StudentResult, handed_in: datetime | None, due: datetime, rule: Lateness
) -> None:
    result.penalty = 0
    if handed_in is None:
        if result.receipt.flagged_late:
            message = (
                f"{result.receipt.lms} calls it late, but not by how much: no penalty here. "
                "Use its own late policy."
            )
            result.flags.append(Flag(result.student, "", "guess", message))
        return
    late = handed_in - _naive(due)
    if late <= timedelta(minutes=rule.grace_minutes):
        return
    days = math.ceil(late / timedelta(days=1))
    percent = min(days * rule.percent_per_day, rule.max_percent)
    result.penalty = round(result.points * percent / 100, 4)

    def local(moment: datetime) -> str:
        return f"{moment.replace(tzinfo=UTC).astimezone(rule.timezone):%Y-%m-%d %H:%M %Z}"

    duration = "1 day" if days == 1 else f"{days} days"
    result.lateness = (
        f"Handed in at {local(handed_in)}, and due at {local(due)}. "
        f"That counts as {duration} late, which costs {percent:g}% of the points."
    )


def _by_nbgrader(
    result: StudentResult, timing: _Timing, due: datetime | None, assignment: Assignment
) -> None:
    """Set the penalty by the gradebook's due date and nbgrader's plugin, as nbgrader would."""
    result.penalty = 0
    if not (due and timing.handed_in):
        return
    seconds = (timing.handed_in - due - (timing.extension or timedelta())).total_seconds()
    if seconds > 0:
        with assignment.course.using_plugins():
            step = AssignLatePenalties(parent=assignment.course.autograde, log=SILENT)
            step.init_plugin()
        for notebook in assignment.notebooks:
            score = sum(m.score or 0 for (name, _), m in result.marks.items() if name == notebook)
            try:
                penalty = step.plugin_inst.late_submission_penalty(result.student, score, seconds)
            except Exception as error:
                raise CourseError(
                    f"The late plugin failed on {result.student} ({describe_error(error)}). "
                    "Mend it, and run the command again."
                ) from error
            result.penalty += min(max(penalty or 0, 0), score)
        result.lateness = f"Handed in {seconds / 3600:.1f} hours late."


def _naive(moment: datetime) -> datetime:
    return moment.astimezone(UTC).replace(tzinfo=None)


class _LatenessColumns:
    """The gradebook's columns on lateness. What has changed is written in one short transaction."""

    def __init__(self, gradebook: Any, assignment: Assignment) -> None:
        self._db = gradebook.db
        self._id, notebook_entries = read_notebook_entries(gradebook, assignment)
        self._points = {
            notebook_entry.id: notebook_entry.points for notebook_entry in notebook_entries.values()
        }
        self.due = self._db.scalar(select(ASSIGNMENTS.c.duedate).filter_by(id=self._id))
        query = select(SUBMISSIONS).filter_by(assignment_id=self._id)
        self._submissions = {row.student_id: row for row in self._db.execute(query)}
        query = select(NOTEBOOKS).where(NOTEBOOKS.c.notebook_id.in_(list(self._points)))
        self._notebooks = {(r.assignment_id, r.notebook_id): r for r in self._db.execute(query)}
        self._changes: list[Any] = []

    def extension(self, student: str) -> timedelta | None:
        extension: timedelta | None = self._submissions[student].extension
        return extension

    def enter(self, result: StudentResult, timing: _Timing) -> None:
        submission = self._submissions[result.student]
        self._set(SUBMISSIONS, submission, timestamp=timing.handed_in, extension=timing.extension)
        for notebook_id, points in self._points.items():
            share = result.penalty and result.penalty * points / result.points
            row = self._notebooks[submission.id, notebook_id]
            self._set(NOTEBOOKS, row, late_submission_penalty=share or None)

    def commit(self, due: datetime | None) -> None:
        if due != self.due:
            self._changes.append(update(ASSIGNMENTS).filter_by(id=self._id).values(duedate=due))
        for change in self._changes:
            self._db.execute(change)
        self._db.commit()

    def _set(self, table: Any, row: Any, **values: Any) -> None:
        if any(getattr(row, key) != value for key, value in values.items()):
            self._changes.append(update(table).where(table.c.id == row.id).values(**values))
