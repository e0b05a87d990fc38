"""Reading back from the gradebook where each student stands."""

from collections import defaultdict
from typing import Any

from sqlalchemy import select

from ..common.flags import Flag
from ..course.assignment import Assignment
from ..course.cells import nbgrader_metadata
from ..course.downloads import has_downloads
from ..course.receipts import read_receipt
from ..course.releases import read_releases
from ..people import People
from .autograded import read_autograded
from .identities import with_owners
from .results import Mark, StudentResult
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
