"""The last step of `grade`, `mark` and `export`."""

from autograder.course.assignment import Assignment
from autograder.feedback import write_feedback
from autograder.record.class_flags import with_class_flags
from autograder.record.lateness import record_penalties
from autograder.record.results import ClassResults


def update_results(assignment: Assignment) -> ClassResults:
    """Bring penalties, feedback and the report up to date with the gradebook and course.toml."""
    class_results = with_class_flags(assignment, record_penalties(assignment))
    write_feedback(assignment, class_results)
    return class_results
