"""Reading back from the gradebook where each student stands."""

from collections import defaultdict
from dataclasses import replace
from typing import Any

from sqlalchemy import select

from ..common.flags import Flag
from ..course.assignment import Assignment
from ..course.cells import nbgrader_metadata
from ..course.downloads import has_downloads
from ..course.receipts import read_receipt
from ..course.releases import read_releases
from ..course.rubrics import Rubric
from ..people import People
from .autograded import read_autograded
from .identities import with_owners
from .mark_log import ENTRIES, entry_behind, has_table, lags_rubric, read_entries, read_rubrics
from .results import CellKey, Mark, StudentResult
from .shelf import answer_reader
from .state import GradingState, read_state
from .tables import (
    COMMENTS,
    GRADES,
    NOTEBOOKS,
    SUBMISSIONS,
    NotebookEntry,
    read_notebook_entries,
    scoring_fingerprint,
)


def read_results(assignment: Assignment, people: People | None = None) -> list[StudentResult]:
    """Return a result for everyone who has handed in, whether or not it could be graded."""
    with assignment.course.gradebook() as gradebook:
        assignment_id, notebook_entries = read_notebook_entries(gradebook, assignment)
        scoring = scoring_fingerprint(gradebook, assignment)
        penalties, grades, comments = (
            _rows_by_student(gradebook, assignment_id, table) for table in (None, GRADES, COMMENTS)
        )
        entries, rubrics = _read_log(gradebook.db.connection(), assignment, notebook_entries)
    students = set(assignment.students())
    if not has_downloads(assignment):  # nbgrader keeps grades whose files are gone
        students.update(filter(assignment.includes, grades))
    # Scores that name no release are older than any second one.
    first_scoring = next((release.scoring for release in read_releases(assignment)), scoring)

    results = []
    for student in sorted(students):
        state = read_state(assignment, student)
        result = StudentResult(student, read_receipt(assignment, student))
        if state.problem:
            result.problem = " ".join([*result.receipt.refusals, state.problem])
        elif not penalties[student]:
            result.await_grading("Not graded yet.", assignment)
        elif (state.scoring or first_scoring) != scoring or (
            not state.scoring and _had_other_points(assignment, student, notebook_entries)
        ):
            result.await_grading("It was graded against an earlier release.", assignment)
            result.is_outdated = True
        else:
            _add_state(result, state)
            result.penalty = sum(row.late_submission_penalty or 0 for row in penalties[student])
            _add_marks(assignment, result, notebook_entries, grades[student], comments[student])
            _add_log(assignment, result, notebook_entries, grades[student], entries, rubrics)
            if any(mark.score is None for mark in result.marks.values() if not mark.written):
                result = StudentResult(student, result.receipt)
                result.await_grading("Not graded yet.", assignment)
        result.awaits_grading |= bool(state.problem and not state.fingerprint)
        results.append(result)
    return with_owners(assignment, results, people or People.of(assignment.course))


def _add_state(result: StudentResult, state: GradingState) -> None:
    receipt = result.receipt
    result.notes = receipt.refusals + receipt.notes + state.notes
    result.flags = [Flag(result.student, "", "download", each) for each in receipt.attention]
    result.flags += state.flags
    result.failures, result.typed_ids = dict(state.failures), state.typed_ids
    result.work = state.work


def _had_other_points(
    assignment: Assignment, student: str, notebook_entries: dict[str, NotebookEntry]
) -> bool:
    """Compare the notebooks as they were graded, by nbgrader or by a version with no record."""
    for name, entry in notebook_entries.items():
        points = {cell.name: cell.points for cell in entry.graded.values()}
        notebook = read_autograded(assignment, student, name)
        for metadata in map(nbgrader_metadata, notebook.cells if notebook else []):
            now = points.get(metadata.get("grade_id", ""))
            if now is not None and metadata.get("points", now) != now:
                return True
    return False


def _rows_by_student(gradebook: Any, assignment_id: str, table: Any) -> dict[str, list[Any]]:
    """Return the rows of `table` under the submitted notebooks, or with None those themselves."""
    source = SUBMISSIONS.join(NOTEBOOKS)
    query = (
        select(SUBMISSIONS.c.student_id, NOTEBOOKS if table is None else table)
        .select_from(source if table is None else source.join(table))
        .where(SUBMISSIONS.c.assignment_id == assignment_id)
    )
    rows = defaultdict(list)
    for row in gradebook.db.execute(query).all():
        rows[row.student_id].append(row)
    return rows


def _add_marks(
    assignment: Assignment,
    result: StudentResult,
    notebook_entries: dict[str, NotebookEntry],
    grades: list[Any],
    comments: list[Any],
) -> None:
    graded = {row.cell_id: row for row in grades}
    said = {row.cell_id: row.manual_comment for row in comments}
    for notebook, notebook_entry in notebook_entries.items():
        for cell_id, cell in notebook_entry.graded.items():
            row = graded.get(cell_id)
            score = row and (row.auto_score if row.manual_score is None else row.manual_score)
            if row and row.manual_score is not None:
                question = assignment.question_label(notebook, cell.name)
                _settle(result, question, row.needs_manual_grade)
                if row.manual_score > cell.points:
                    message = (
                        f"The mark of {row.manual_score:g} is above the points, and counts as "
                        f"{cell.points:g}. Mark it again, with extra credit if you mean more."
                    )
                    result.flags.append(Flag(result.student, question, "mark", message))
            if row and score is not None:
                score = min(score, cell.points) + (row.extra_credit or 0)
            result.marks[notebook, cell.name] = Mark(score, cell.points, cell.written)
        for cell_id, name in notebook_entry.commented.items():
            if comment := said.get(cell_id):
                result.comments[notebook, name] = comment


def _read_log(
    connection: Any, assignment: Assignment, notebook_entries: dict[str, NotebookEntry]
) -> tuple[dict[tuple[str, CellKey], list[Any]], dict[CellKey, Rubric]]:
    if not has_table(connection, ENTRIES):
        return {}, {}
    stored = read_rubrics(connection, assignment.name)
    rubrics = {
        (notebook, cell.name): stored[notebook, cell.name].out_of(cell.points)
        for notebook, notebook_entry in notebook_entries.items()
        for cell in notebook_entry.graded.values()
        if (notebook, cell.name) in stored
    }
    return read_entries(connection, assignment=assignment.name), rubrics


def _add_log(
    assignment: Assignment,
    result: StudentResult,
    notebook_entries: dict[str, NotebookEntry],
    grades: list[Any],
    entries: dict[tuple[str, CellKey], list[Any]],
    rubrics: dict[CellKey, Rubric],
) -> None:
    """Give each mark by hand the rubric items and the reason that it was saved with."""
    manual = {row.cell_id: row.manual_score for row in grades if row.manual_score is not None}
    for notebook, notebook_entry in notebook_entries.items():
        for cell_id in filter(manual.__contains__, notebook_entry.graded):
            key = (notebook, notebook_entry.graded[cell_id].name)
            mark, rubric = result.marks[key], rubrics.get(key)
            history = entries.get((result.student, key), [])
            answer = answer_reader(assignment, result.student, key)
            if not (entry := entry_behind(history, manual[cell_id], mark.points, answer)):
                continue
            result.marks[key] = replace(
                mark,
                rubric=rubric.items if rubric else (),
                applied=tuple(entry.applied),
                has_own_points=entry.has_own_points,
                reason=entry.reason,
            )
            if lags_rubric(entry, rubric):
                message = (
                    "The rubric was changed while this mark was set aside. "
                    "The old mark counts until you mark it again."
                )
                question = assignment.question_label(*key)
                result.flags.append(Flag(result.student, question, "mark", message))


def _settle(result: StudentResult, question: str, has_changed: bool) -> None:
    """Drop the doubts about a question that a person has marked, unless that was another answer."""
    if has_changed:
        message = (
            "The answer has changed since it was marked by hand, or its points have. "
            "The old mark counts until you mark it again."
        )
        result.flags.append(Flag(result.student, question, "mark", message))
    else:
        result.flags = [flag for flag in result.flags if flag.question != question]
        result.failures.pop(question, None)
