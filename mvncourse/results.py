"""The last step of `grade`, `mark` and `export`."""

from autograder.course.assignment import Assignment
from autograder.feedback import write_feedback
from autograder.people import People
from autograder.record.class_flags import with_class_flags
from autograder.record.decisions import without_accepted
from autograder.record.lateness import record_penalties
from autograder.record.results import ClassResults


def current_results(
    assignment: Assignment, people: People | None = None, *, save: bool = True
) -> ClassResults:
    class_results = with_class_flags(assignment, record_penalties(assignment, people, save=save))
    return without_accepted(assignment, class_results)


def update_results(assignment: Assignment) -> ClassResults:
    """Bring penalties, feedback and the report up to date with the gradebook and course.toml."""
    class_results = current_results(assignment)
    write_feedback(assignment, class_results)
    return class_results
