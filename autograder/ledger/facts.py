"""Reading and adding the facts about one assignment."""

from collections.abc import Iterable
from dataclasses import asdict, dataclass, fields, replace
from datetime import timedelta
from enum import StrEnum
from typing import Any

from sqlalchemy import Table, select

from ..common.encodings import decode_text
from ..common.flags import Flag
from ..course.assignment import Assignment
from ..course.receipts import TIMESTAMP, Receipt
from ..course.releases import checks_fingerprint
from ..course.rubrics import Rubric, RubricItem
from ..people import sender_aliases
from ..results.facts import (
    AssignmentFacts,
    Attempt,
    CellKey,
    Download,
    DownloadState,
    GivenMark,
    Grading,
    GradingState,
    ManualMark,
    cell_name,
    hash_of_work,
)
from ..results.marks import share_of
from .cells import read_released_cells
from .connection import now
from .ledger import Ledger
from .tables import ATTEMPTS, DECISIONS, DOWNLOADS, EXTENSIONS, FOLDERS, GRADINGS, MARKS, RUBRICS

_NO_RECEIPT = vars(Receipt())


class FolderState(StrEnum):
    PLACED = "placed"
    #: Its files are being written or taken away, so what is missing there means nothing.
    PENDING = "pending"


@dataclass(slots=True)
class Folder:
    """What we last wrote under one student's id. Whatever differs from this, someone else did."""

    student: str
    #: The attempt whose files are in the submitted folder.
    attempt: int | None
    state: FolderState = FolderState.PENDING
    #: A hash of the sizes and times of those files.
    signature: str = ""
    #: nbgrader's rows, as `nbgrader_rows.Snapshot` has them, and what they were written for.
    rows: dict[str, Any] | None = None
    rows_attempt: int | None = None
    rows_release: str = ""
    id: int = 0


class StoredFacts:
    """Each method writes to the ledger's transaction, and brings `facts` into line."""

    def __init__(self, ledger: Ledger, assignment: Assignment) -> None:
        self.ledger, self.assignment = ledger, assignment
        cells = self.cells = read_released_cells(ledger, assignment)
        checks = checks_fingerprint(assignment)
        self.facts = AssignmentFacts(
            assignment.name, cells.questions, cells.release, checks, cells.due
        )
        self.folders = {row[0]: Folder(*row) for row in self._read(FOLDERS, Folder)}
        for folder in self.folders.values():
            folder.state = FolderState(folder.state)
        self._read_attempts()
        self._read_gradings()
        self._read_marking()

    def add_download(self, download: Download) -> Download:
        download = replace(download, id=self._add(DOWNLOADS, download))
        self.facts.downloads[download.id] = download
        self.ledger.registry.link_again()
        return download

    def change_download(self, download: Download, **changes: Any) -> None:
        self.ledger.change(DOWNLOADS, {download.id: changes})
        self.facts.downloads[download.id] = replace(download, **changes)
        self.ledger.registry.link_again()

    def new_attempt(
        self, student: str, receipt: Receipt, contents: dict[str, bytes], **more: Any
    ) -> Attempt:
        """Store the files, and return an attempt of them that is in no download yet."""
        files = self.ledger.files.keep(contents)
        timestamp = decode_text(contents[TIMESTAMP][:200]) if TIMESTAMP in contents else None
        return Attempt(
            0, student, [], receipt, files, hash_of_work(files), timestamp=timestamp, **more
        )

    def add_attempt(self, download: Download, attempt: Attempt) -> Attempt:
        attempt = self._with_senders(replace(attempt, download=download.id))
        attempt = replace(
            attempt, id=self._add(ATTEMPTS, attempt, receipt=_stored_receipt(attempt))
        )
        self.facts.attempts[attempt.id] = attempt
        return attempt

    def change_attempt(self, attempt: Attempt) -> None:
        """Store an attempt's new id and receipt, as when one of its students is erased."""
        attempt = self.facts.attempts[attempt.id] = self._with_senders(attempt)
        columns = _columns(ATTEMPTS, attempt) | {"receipt": _stored_receipt(attempt)}
        self.ledger.change(ATTEMPTS, {attempt.id: columns})

    def set_removed(self, attempts: Iterable[Attempt], *, is_removed: bool) -> None:
        changed = [
            replace(a, is_removed=is_removed) for a in attempts if a.is_removed != is_removed
        ]
        self.ledger.change(ATTEMPTS, {each.id: {"is_removed": is_removed} for each in changed})
        self.facts.attempts |= {each.id: each for each in changed}

    def add_grading(self, grading: Grading) -> None:
        """Store the grading in the place of any earlier one of the same work."""
        if earlier := self.facts.gradings.get((grading.student, grading.work)):
            self.ledger.remove(GRADINGS, [earlier.id])
        outcome = {
            name: each for name, each in asdict(grading).items() if each and name not in GRADINGS.c
        }
        number = self._add(GRADINGS, grading, outcome=outcome)
        self.facts.gradings[grading.student, grading.work] = replace(grading, id=number)

    def mark_on(
        self, student: str, attempt: Attempt, key: CellKey, mark: ManualMark, marker: str
    ) -> GivenMark:
        """Return the mark with what it is being given to. `add_mark` stores it."""
        grading = self.facts.gradings.get((student, attempt.work)) or Grading(student, attempt.work)
        question = self.facts.questions[key]
        is_test = not question.is_written and grading.release == self.facts.release
        automatic = (
            share_of(grading.scores.get(cell_name(key)), question.points or 0) if is_test else None
        )
        basis = grading.bases.get(cell_name(key), "")
        return GivenMark(
            attempt.id, key, mark, question.points or 0, basis, automatic, marker=marker, time=now()
        )

    def add_mark(self, given: GivenMark) -> None:
        number = self._add(
            MARKS, given, notebook=given.key[0], cell=given.key[1], **asdict(given.mark)
        )
        self.facts.marks.setdefault(given.attempt, []).append(replace(given, id=number))

    def add_extension(self, attempt: Attempt, seconds: float | None) -> None:
        self.ledger.add(
            EXTENSIONS, assignment=self.assignment.name, attempt=attempt.id, seconds=seconds
        )
        self.facts.extensions.append((attempt.id, timedelta(seconds=seconds) if seconds else None))

    def add_rubric(self, key: CellKey, rubric: Rubric, marker: str) -> None:
        values = {"notebook": key[0], "cell": key[1], "rubric": asdict(rubric)}
        number = self.ledger.add(RUBRICS, **self._signed_by(marker), **values)
        self.facts.rubrics[key] = replace(rubric, revision=number)

    def decide(self, flag: str, marker: str, *, is_accepted: bool) -> None:
        """Accept a flag, or raise it again."""
        self.ledger.add(DECISIONS, **self._signed_by(marker), flag=flag, is_accepted=is_accepted)
        self._follow_decision(flag, marker, is_accepted)

    def save_folders(self, folders: Iterable[Folder]) -> None:
        changed = {}
        for folder in folders:
            if folder.id:
                changed[folder.id] = _columns(FOLDERS, folder)
            else:
                folder.id = self._add(FOLDERS, folder)
                self.folders[folder.student] = folder
        self.ledger.change(FOLDERS, changed)

    def _with_senders(self, attempt: Attempt) -> Attempt:
        aliases = sender_aliases(self.assignment.name, attempt.student, attempt.receipt)
        return replace(attempt, senders=self.ledger.registry.add_aliases(aliases))

    def _signed_by(self, marker: str) -> dict[str, str]:
        return {"assignment": self.assignment.name, "marker": marker, "time": now()}

    def _follow_decision(self, flag: str, marker: str, is_accepted: bool) -> None:
        if is_accepted:
            self.facts.accepted[flag] = marker
        else:
            self.facts.accepted.pop(flag, None)

    def _add(self, table: Table, value: Any, **more: Any) -> int:
        return self.ledger.add(
            table, **_columns(table, value) | more, assignment=self.assignment.name
        )

    def _read(self, table: Table, kind: Any) -> list[Any]:
        """Return this assignment's rows, oldest first, with a column for each field in turn."""
        query = select(*(table.c[each.name] for each in fields(kind))).order_by(table.c.id)
        return self.ledger.read(query.where(table.c.assignment == self.assignment.name))

    def _rows(self, table: Table) -> list[Any]:
        return self.ledger.rows_of(table, assignment=self.assignment.name)

    def _read_attempts(self) -> None:
        for *values, state, number in self._read(DOWNLOADS, Download):
            self.facts.downloads[number] = Download(*values, DownloadState(state), number)  # type: ignore[call-arg]
        for download, student, senders, receipt, *rest in self._read(ATTEMPTS, Attempt):
            self.facts.attempts[rest[-1]] = Attempt(
                download, student, senders, Receipt(**receipt), *rest
            )
        self.facts.extensions = [
            (row.attempt, timedelta(seconds=row.seconds) if row.seconds else None)
            for row in self._rows(EXTENSIONS)
        ]

    def _read_gradings(self) -> None:
        for number, _, student, work, state, *hashes, outcome in self._rows(GRADINGS):
            outcome["flags"] = [Flag(**each) for each in outcome.get("flags", ())]
            outcome["id"] = number
            grading = Grading(student, work, GradingState(state), *hashes, **outcome)
            self.facts.gradings[student, work] = grading

    def _read_marking(self) -> None:
        facts = self.facts
        for row in map(dict, (each._mapping for each in self._rows(MARKS))):
            said = ManualMark(
                row["score"],
                tuple(row["applied"]),
                row["has_own_points"],
                row["extra_credit"],
                row["comment"],
                row["reason"],
            )
            context = [
                row[name]
                for name in (
                    "points",
                    "basis",
                    "automatic",
                    "is_doubtful",
                    "marker",
                    "time",
                    "save_id",
                    "id",
                )
            ]
            given = GivenMark(row["attempt"], (row["notebook"], row["cell"]), said, *context)
            facts.marks.setdefault(given.attempt, []).append(given)
        for row in self._rows(RUBRICS):
            if question := facts.questions.get((row.notebook, row.cell)):
                items = tuple(RubricItem(**item) for item in row.rubric["items"])
                rubric = Rubric(**row.rubric | {"items": items, "revision": row.id})
                facts.rubrics[row.notebook, row.cell] = rubric.out_of(question.points or 0)
        for row in self._rows(DECISIONS):
            self._follow_decision(row.flag, row.marker, row.is_accepted)


def _stored_receipt(attempt: Attempt) -> dict[str, Any]:
    return {name: each for name, each in vars(attempt.receipt).items() if each != _NO_RECEIPT[name]}


def _columns(table: Table, value: Any) -> dict[str, Any]:
    """Return those of a value's fields that the table has a column for, but for its number."""
    names = (each.name for each in fields(value))
    return {name: getattr(value, name) for name in names if name in table.c and name != "id"}
