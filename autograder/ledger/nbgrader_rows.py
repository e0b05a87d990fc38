"""The students' rows in nbgrader's tables: reading them, and writing them from the results."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from typing import Any

from nbgrader.api import new_uuid
from sqlalchemy import delete, select, true

from ..results.facts import cell_name
from ..results.values import StudentResult
from .book import AssignmentBook
from .connection import Connection
from .facts import StoredFacts
from .tables import ASSIGNMENTS, COMMENTS, GRADES, NOTEBOOKS, STUDENTS, SUBMISSIONS

#: One submission's rows as JSON. Under "grades" each cell has its automatic score, its manual
#: score, its extra credit and whether it needs a marker. Under "comments" it has its comment.
Snapshot = dict[str, Any]

_SUBMITTED = SUBMISSIONS.join(NOTEBOOKS)
_GRADE_COLUMNS = ("auto_score", "manual_score", "extra_credit", "needs_manual_grade")
#: With more students than this it is quicker to read the whole class.
_FEW = 50


def read_snapshots(
    book: StoredFacts, students: Collection[str] | None = None
) -> dict[str, Snapshot]:
    """Return the rows as they are now, by student."""
    read, cells, student = book.ledger.read, book.cells, SUBMISSIONS.c.student_id
    wanted = _of_students(book, students)
    snapshots: dict[str, Snapshot] = {
        who: _snapshot(time and time.isoformat(), extension and extension.total_seconds())
        for who, time, extension in read(
            select(student, SUBMISSIONS.c.timestamp, SUBMISSIONS.c.extension).where(wanted)
        )
    }
    names = {
        cell_id: cell_name(key)
        for key, cell_id in [*cells.graded.items(), *cells.commented.items()]
    }
    query = select(student, GRADES.c.cell_id, *(GRADES.c[name] for name in _GRADE_COLUMNS))
    for who, cell_id, *values in read(
        query.select_from(_SUBMITTED.join(GRADES)).where(wanted, _of_cells(book, GRADES))
    ):
        snapshots[who]["grades"][names[cell_id]] = values
    query = select(student, COMMENTS.c.cell_id, COMMENTS.c.manual_comment).where(
        COMMENTS.c.manual_comment != ""
    )
    for who, cell_id, comment in read(
        query.select_from(_SUBMITTED.join(COMMENTS)).where(wanted, _of_cells(book, COMMENTS))
    ):
        snapshots[who]["comments"][names[cell_id]] = comment
    penalty = NOTEBOOKS.c.late_submission_penalty
    for who, share in read(
        select(student, penalty)
        .select_from(_SUBMITTED)
        .where(wanted, _of_cells(book, NOTEBOOKS), penalty != 0)
    ):
        snapshots[who]["penalty"] = round(snapshots[who]["penalty"] + share, 6)
    return snapshots


def write_rows(book: AssignmentBook, students: Iterable[str] | None = None) -> None:
    """Bring the rows of graded work into line with its results. What others changed is lost."""
    due = book.scorer.late_policy.due
    if due != book.facts.due:
        book.ledger.change(ASSIGNMENTS, {book.cells.id: {"duedate": due}})
        book.facts.due = due
    changed = {}
    for student in book.results if students is None else students:
        result, folder = book.results[student], book.folders[student]
        if not result.problem:
            wanted = (
                _snapshot_of(result),
                book.submissions[student].attempt.id,
                book.facts.release,
            )
            if wanted != (folder.rows, folder.rows_attempt, folder.rows_release):
                folder.rows, folder.rows_attempt, folder.rows_release = wanted
                changed[student] = result
    if changed:
        _RowWriter(book, changed).write()
        book.save_folders(book.folders[student] for student in changed)


def delete_rows(db: Connection, condition: Any) -> None:
    """Delete the submissions that meet the condition, with their grades and comments."""
    submissions = select(SUBMISSIONS.c.id).where(condition)
    notebooks = select(NOTEBOOKS.c.id).where(NOTEBOOKS.c.assignment_id.in_(submissions))
    for table in (GRADES, COMMENTS):
        db.write(delete(table).where(table.c.notebook_id.in_(notebooks)))
    db.write(delete(NOTEBOOKS).where(NOTEBOOKS.c.assignment_id.in_(submissions)))
    db.write(delete(SUBMISSIONS).where(condition))


def _of_students(book: StoredFacts, students: Collection[str] | None) -> Any:
    wanted = SUBMISSIONS.c.assignment_id == book.cells.id
    if students is None or len(students) > _FEW:
        return wanted
    return wanted & SUBMISSIONS.c.student_id.in_(list(students))


def _of_cells(book: StoredFacts, table: Any) -> Any:
    """Return a condition that lets nbgrader's indexes serve, or all assignments' rows are read."""
    cells = book.cells
    if table is SUBMISSIONS:
        return true()
    of_notebooks = NOTEBOOKS.c.notebook_id.in_(cells.notebooks.values())
    if table is NOTEBOOKS:
        return of_notebooks
    cell_ids = (cells.graded if table is GRADES else cells.commented).values()
    return of_notebooks & table.c.cell_id.in_(cell_ids)


def _snapshot(time: str | None, extension: float | None) -> Snapshot:
    return {
        "grades": {},
        "comments": {},
        "time": time,
        "extension": extension or None,
        "penalty": 0,
    }


def _snapshot_of(result: StudentResult) -> Snapshot:
    time, extension = result.handed_in, result.extension
    snapshot = _snapshot(
        time.isoformat() if time else None, extension.total_seconds() if extension else None
    )
    snapshot["penalty"] = round(result.penalty, 6)
    snapshot["comments"] = {cell_name(key): text for key, text in result.comments.items()}
    snapshot["grades"] = {
        cell_name(key): [
            mark.automatic,
            mark.manual.score,
            mark.manual.extra_credit,
            mark.needs_marking,
        ]
        for key, mark in result.marks.items()
    }
    return snapshot


class _RowWriter:
    """This writes many submissions with a few statements. A row that is there keeps its id."""

    def __init__(self, book: AssignmentBook, results: dict[str, StudentResult]) -> None:
        self._book, self._results = book, results
        self._added: dict[Any, list[dict[str, Any]]] = defaultdict(list)
        self._changed: dict[Any, dict[str, dict[str, Any]]] = defaultdict(dict)
        self._stored: dict[tuple[Any, ...], Any] = {}
        wanted = _of_students(book, results)
        for table, source, parents in [
            (SUBMISSIONS, SUBMISSIONS, ("assignment_id", "student_id")),
            (NOTEBOOKS, _SUBMITTED, ("assignment_id", "notebook_id")),
            (GRADES, _SUBMITTED.join(GRADES), ("notebook_id", "cell_id")),
            (COMMENTS, _SUBMITTED.join(COMMENTS), ("notebook_id", "cell_id")),
        ]:
            for row in book.ledger.read(
                select(table).select_from(source).where(wanted, _of_cells(book, table))
            ):
                self._stored[table, *(getattr(row, name) for name in parents)] = row

    def write(self) -> None:
        ledger = self._book.ledger
        enrolled = {row.id for row in ledger.read(select(STUDENTS.c.id))}
        for student, result in self._results.items():
            if student not in enrolled:
                # Formgrader puts names into its pages unescaped.
                name = result.receipt.name.translate(dict.fromkeys(map(ord, '<>&"')))
                first, _, last = name.rpartition(" ")
                self._added[STUDENTS].append(
                    {"id": student, "first_name": first or None, "last_name": last or None}
                )
            self._put_submission(result)
        for table in (STUDENTS, SUBMISSIONS, NOTEBOOKS, GRADES, COMMENTS):
            ledger.add_all(table, self._added[table])
            ledger.change(table, self._changed[table])

    def _put_submission(self, result: StudentResult) -> None:
        cells, grading = self._book.cells, self._book.facts.gradings[result.student, result.work]
        parents = {"assignment_id": cells.id, "student_id": result.student}
        submission = self._put(
            SUBMISSIONS, parents, timestamp=result.handed_in, extension=result.extension
        )
        notebooks = {}
        for name, notebook_id in cells.notebooks.items():
            points = sum(mark.points for (of, _), mark in result.marks.items() if of == name)
            share = result.penalty and result.penalty * points / result.points
            parents = {"assignment_id": submission, "notebook_id": notebook_id}
            notebooks[name] = self._put(NOTEBOOKS, parents, late_submission_penalty=share or None)
        grades = _snapshot_of(result)["grades"]
        for key, cell_id in cells.graded.items():
            values = dict(zip(_GRADE_COLUMNS, grades[cell_name(key)], strict=True))
            self._put(GRADES, {"notebook_id": notebooks[key[0]], "cell_id": cell_id}, **values)
        for key, cell_id in cells.commented.items():
            self._put(
                COMMENTS,
                {"notebook_id": notebooks[key[0]], "cell_id": cell_id},
                auto_comment="No response." if cell_name(key) in grading.untouched else None,
                manual_comment=result.comments.get(key),
            )

    def _put(self, table: Any, parents: dict[str, str], **values: Any) -> str:
        """Have the row under these parents hold the values, and return its id."""
        if (row := self._stored.get((table, *parents.values()))) is None:
            self._added[table].append({"id": new_uuid(), **parents, **values})
            return str(self._added[table][-1]["id"])
        if any(getattr(row, name) != value for name, value in values.items()):
            self._changed[table][row.id] = values
        return str(row.id)
