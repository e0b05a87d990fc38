"""Moving one student's marks out of format 1.

They were in nbgrader's rows, in the table `marking_log`, and in a file where they waited for their
answer to come back. A mark knew its answer only by a hash of one cell, and not its attempt.
"""

import hashlib
import json
import re
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

from nbformat import NotebookNode
from sqlalchemy import JSON, column, select, table

from ..common.errors import Ungradable
from ..common.hashing import fingerprint
from ..common.storage import read_json
from ..course.cells import grade_id_of, is_answer, is_graded, nbgrader_metadata
from ..course.releases import contents_of
from ..record.autograded import read_autograded
from ..record.inert import as_written
from ..record.pictures import documents_of, pictures_of
from ..record.reading import grading_from
from ..record.writer import add_handed_in_files
from ..repair import ReleasedNotebooks, choose
from ..results.facts import Attempt, CellKey, GivenMark, ManualMark, cell_name
from .book import AssignmentBook
from .facts import Folder
from .importing import import_rows
from .nbgrader_rows import Snapshot

_LOG = table(
    "marking_log",
    *map(column, ["id", "assignment", "student", "notebook", "cell", "answer", "points", "score"]),
    *map(column, ["share", "has_own_points", "extra_credit", "comment", "reason", "marker"]),
    column("time"),
    column("applied", JSON),
)
_SPEAKS_OF_FILES = re.compile(r"(?i)attach|\bfiles?\b|\bpdf\b|\bdocx?\b|\bscan|\bphoto")


@dataclass(frozen=True)
class _OldMark:
    key: CellKey
    #: The hash by which format 1 knew the answer.
    answer: str
    mark: ManualMark
    points: float
    marker: str = "nbgrader"
    time: str = ""


def read_log(book: AssignmentBook) -> dict[str, list[Any]]:
    """Return the assignment's entries in the log, by student and oldest first."""
    entries = defaultdict(list)
    if book.ledger.has_table(_LOG.name):
        query = select(_LOG).where(_LOG.c.assignment == book.assignment.name).order_by(_LOG.c.id)
        for row in book.ledger.read(query):
            entries[row.student].append(row)
    return entries


class OldMarks:
    """`attempts` are those that came under the folder's id."""

    def __init__(self, book: AssignmentBook, folder: Folder, attempts: list[Attempt]) -> None:
        self._book, self._folder, self._attempts = book, folder, attempts
        self._placed = book.facts.attempts[folder.attempt or 0]
        self._notebooks: dict[str, dict[str, NotebookNode]] = {}
        self._given: dict[CellKey, list[GivenMark]] = defaultdict(list)

    def move(self, log: list[Any], rows: Snapshot | None) -> None:
        logged = list(map(_logged_mark, log))
        for old in [*logged, *self._set_aside(logged)]:
            self._record(old)
        if rows:
            # Told what the ledger has already, the importer takes in the rest of the rows.
            self._folder.rows = self._as_recorded(rows)
            self._folder.rows_release = self._book.facts.release
            import_rows(self._book, self._folder, rows, is_of_format_1=True)
            self._folder.rows = rows

    def spread_over(self, attempts: list[Attempt]) -> None:
        """Give each mark to all the attempts that have its answer, with a doubt if they differ."""
        marks, questions = self._book.facts.marks, self._book.facts.questions
        latest = {
            (each.work, given.key): (each, given)
            for each in attempts
            for given in marks.get(each.id, ())
            if given.key in questions
        }
        # The marks of the work that counts go last, since a new attempt starts from the latest.
        for own, given in sorted(latest.values(), key=lambda pair: pair[0].id == self._placed.id):
            alike = self._with_the_same_answer(own, given.key, attempts)
            basis = self._basis_in(own, given.key) if alike else None
            differs = any(self._basis_in(each, given.key) != basis for each in alike)
            for other in (each for each in alike if (each.work, given.key) not in latest):
                is_doubtful = given.is_doubtful or differs
                self._book.add_mark(
                    replace(given, attempt=other.id, basis="", is_doubtful=is_doubtful)
                )
            # The test may have been mended since an override that is now below its score.
            is_below = (given.mark.score or 0) < (given.automatic or 0) * given.points
            if given.mark.score is not None and (differs or is_below):
                self._book.add_mark(replace(given, is_doubtful=True))

    def _set_aside(self, logged: list[_OldMark]) -> Iterator[_OldMark]:
        """Yield the marks that waited for their answer, unless the log has them too."""
        last_logged = {(each.key, each.answer): _values(each) for each in logged}
        path = self._book.assignment.history / "marks" / f"{self._folder.student}.json"
        for name, stored in read_json(path).items():
            notebook, cell, answer = name.split("/")
            score, comment = stored["score"], stored["comment"] or ""
            mark = ManualMark(score, (), score is not None, stored["extra_credit"], comment)
            old = _OldMark((notebook, cell), answer, mark, stored["points"])
            if last_logged.get((old.key, answer)) != _values(old):
                yield old

    def _record(self, old: _OldMark) -> None:
        # The answers to a question that has been dropped can no longer be told apart.
        has_other_work = len({each.work for each in self._attempts}) > 1
        given = GivenMark(self._placed.id, old.key, old.mark, 0, is_doubtful=has_other_work)
        if old.key in self._book.facts.questions:
            attempts = [self._placed, *reversed(self._attempts)]
            own = next((a for a in attempts if self._answer_in(a, old.key) == old.answer), None)
            if own is None:
                return  # no attempt has that answer. If the mark still counts, the rows have it
            given = self._book.mark_on(self._folder.student, own, old.key, old.mark, "")
        given = replace(given, points=old.points, marker=old.marker, time=old.time)
        self._given[old.key].append(given)
        self._book.add_mark(given)

    def _as_recorded(self, rows: Snapshot) -> Snapshot:
        """Return the rows as they would be if the marks so far were all that there is."""
        recorded: Snapshot = {"grades": {}, "comments": {}, "extension": self._own_extension(rows)}
        for key, question in self._book.facts.questions.items():
            name = cell_name(key)
            automatic, score, _, needs_marker = rows["grades"].get(name, [None] * 4)
            shown = [each for each in self._given[key] if each.attempt == self._placed.id]
            if needs_marker and score is not None:
                # It shows a mark of another attempt, or one that format 1 had doubts about.
                shown = [] if shown else list(filter(self._is_on_loaded_work, self._given[key]))
            share, extra, comment = _values(shown[-1]) if shown else (None, None, "")
            known = None if share is None else share * (question.points or 0)
            if known is not None and score is not None and abs(known - score) < 1e-4:
                known = score
            recorded["grades"][name] = [automatic, known, extra, needs_marker]
            recorded["comments"][name] = comment
        return recorded

    def _is_on_loaded_work(self, given: GivenMark) -> bool:
        facts = self._book.facts
        return facts.attempts[given.attempt].work in facts.loaded_work(self._attempts)

    def _own_extension(self, rows: Snapshot) -> float | None:
        """Return the rows' extension if it is one that we wrote there from course.toml."""
        assignment = self._book.assignment
        if not (deadline := assignment.course.settings.deadlines.get(assignment.name)):
            return None
        granted = [(due - deadline.due).total_seconds() for due in deadline.extensions.values()]
        return rows["extension"] if rows["extension"] in granted else None

    def _with_the_same_answer(
        self, attempt: Attempt, key: CellKey, attempts: list[Attempt]
    ) -> list[Attempt]:
        """Return the other work that format 1 could have carried a mark over from, or to."""
        others = {a.work: a for a in attempts if a.download != attempt.download}
        others.pop(attempt.work, None)
        answer = self._answer_in(attempt, key) if others else None
        return [each for each in others.values() if answer and self._answer_in(each, key) == answer]

    def _answer_in(self, attempt: Attempt, key: CellKey) -> str | None:
        book, (name, cell) = self._book, key
        is_placed = attempt.id == self._placed.id
        notebook = (
            read_autograded(book.assignment, self._folder.student, name) if is_placed else None
        )
        notebook = notebook or self._notebooks_of(attempt).get(name)
        return _answer_digests(notebook).get(cell) if notebook else None

    def _basis_in(self, attempt: Attempt, key: CellKey) -> str | None:
        return grading_from("", attempt, self._notebooks_of(attempt), {}, {}).bases.get(
            cell_name(key)
        )

    def _notebooks_of(self, attempt: Attempt) -> dict[str, NotebookNode]:
        if attempt.work not in self._notebooks:
            notebooks = self._notebooks[attempt.work] = {}
            released = ReleasedNotebooks.of(self._book.assignment)
            ours = contents_of(self._book.assignment.folder("release"))
            with suppress(Ungradable, OSError):
                files = self._book.ledger.files.read(attempt)
                for name, repaired in choose(files, released).repaired.items():
                    add_handed_in_files(repaired.notebook, released.own[name], files, ours)
                    notebooks[name] = repaired.notebook
        return self._notebooks[attempt.work]


def _logged_mark(row: Any) -> _OldMark:
    score = row.score if row.share is None or not row.points else round(row.share * row.points, 9)
    applied, is_typed = tuple(row.applied), bool(row.has_own_points)
    mark = ManualMark(score, applied, is_typed, row.extra_credit, row.comment, row.reason)
    return _OldMark((row.notebook, row.cell), row.answer, mark, row.points, row.marker, row.time)


def _values(given: _OldMark | GivenMark) -> tuple[float | None, float | None, str]:
    """Return a mark's share of the points, its extra credit and its comment."""
    mark, points = given.mark, given.points
    share = mark.score if mark.score is None or not points else round(mark.score / points, 6)
    return share, mark.extra_credit, mark.comment


def _answer_digests(notebook: NotebookNode) -> dict[str, str]:
    """Return the hash by which format 1 knew the answer to each graded cell."""
    digests, latest = {}, ""
    for cell in notebook.cells:
        if is_answer(cell):
            documents = documents_of(cell) if _SPEAKS_OF_FILES.search(cell.source) else {}
            latest = as_written(cell)
            if files := pictures_of(cell) | documents:
                latest += fingerprint(json.dumps(files, sort_keys=True))
        if is_graded(cell):
            answer = latest if nbgrader_metadata(cell).get("grade") else ""
            digest = hashlib.sha256(answer.encode(errors="replace")).hexdigest()
            digests[grade_id_of(cell)] = digest[:16]
    return digests
