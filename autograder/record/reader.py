"""Reading back from the gradebook where each student stands."""

from collections import defaultdict
from typing import Any

from sqlalchemy import select

from ..common.flags import Flag
from ..course.assignment import Assignment
from ..course.receipts import read_receipt
from .results import Mark, StudentResult
from .state import read_state
from .tables import COMMENTS, GRADES, NOTEBOOKS, SUBMISSIONS, NotebookEntry, read_notebook_entries


def read_results(assignment: Assignment) -> list[StudentResult]:
    """Return a result for everyone who has handed in, whether or not it could be graded."""
    with assignment.course.gradebook() as gradebook:
        assignment_id, notebook_entries = read_notebook_entries(gradebook, assignment)
        penalties, grades, comments = (
            _rows_by_student(gradebook, assignment_id, table) for table in (None, GRADES, COMMENTS)
        )
    results = []
    for student in sorted(filter(assignment.includes, {*grades, *assignment.students()})):
        state = read_state(assignment, student)
        result = StudentResult(student, read_receipt(assignment, student))
        if state.problem:
            result.problem = " ".join([*result.receipt.refusals, state.problem])
        else:
            result.notes = result.receipt.refusals + result.receipt.notes + state.notes
            result.flags = [Flag(student, "", "guess", each) for each in result.receipt.attention]
            result.flags += state.flags
            result.failures = dict(state.failures)
            result.penalty = sum(row.late_submission_penalty or 0 for row in penalties[student])
            _add_marks(assignment, result, notebook_entries, grades[student], comments[student])
            automatic = [mark.score for mark in result.marks.values() if not mark.written]
            if not penalties[student] or None in automatic:
                not_yet = f"Not graded yet. Run `{assignment.command('grade')}`."
                result = StudentResult(student, result.receipt, not_yet)
        results.append(result)
    return results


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
            if row and score is not None:
                score += row.extra_credit or 0
            result.marks[notebook, cell.name] = Mark(score, cell.points, cell.written)
            if row and row.manual_score is not None:
                _settle(
                    result, assignment.question_label(notebook, cell.name), row.needs_manual_grade
                )
        for cell_id, name in notebook_entry.commented.items():
            if comment := said.get(cell_id):
                result.comments[notebook, name] = comment


def _settle(result: StudentResult, question: str, has_changed: bool) -> None:
    """Drop the doubts about a question that a person has marked, unless that was another answer."""
    if has_changed:
        message = (
            "The answer has changed since it was marked by hand. "
            "The old mark counts until you mark it again."
        )
        result.flags.append(Flag(result.student, question, "mark", message))
    else:
        result.flags = [flag for flag in result.flags if flag.question != question]
        result.failures.pop(question, None)
