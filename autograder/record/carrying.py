"""Carrying marks over when a person's work moves to another of their ids."""

from nbgrader.api import MissingEntry

from ..course.assignment import Assignment
from .autograded import read_autograded
from .mark_log import copy_entries
from .shelf import Shelf, ShelvedMark, answers_in


def carry_marks(assignment: Assignment, old_id: str, new_id: str) -> None:
    """Put the marks on the new id's shelf. Its next grading takes those that apply."""
    shelf = Shelf(assignment, new_id)
    with assignment.course.gradebook() as gradebook:
        try:
            submission = gradebook.find_submission(assignment.name, old_id)
        except MissingEntry:
            return
        for notebook in submission.notebooks:
            answers = answers_in(read_autograded(assignment, old_id, notebook.name))
            comments = {each.name: each.manual_comment for each in notebook.comments}
            for grade in notebook.grades:
                is_stale = grade.needs_manual_grade and grade.manual_score is not None
                if grade.name in answers and not is_stale:
                    values = (grade.manual_score, grade.max_score, grade.extra_credit)
                    mark = ShelvedMark(*values, comments.get(grade.name), is_carried=True)
                    shelf.put(notebook.name, grade.name, answers[grade.name], mark)
        copy_entries(gradebook.db.connection(), assignment.name, old_id, new_id)
        gradebook.db.commit()
