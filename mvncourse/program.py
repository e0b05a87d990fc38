"""What the grading engine is told about this program."""

from pathlib import Path

from autograder.course.folder import Course
from autograder.course.program import Program

PROGRAM = Program("mvncourse", libraries=("mvnkit",), private_packages=("mvncourse",))


def find_course(folder: Path | None) -> Course:
    """Return the course in the folder given, or else the one that we are in."""
    return Course.find(folder, PROGRAM)
