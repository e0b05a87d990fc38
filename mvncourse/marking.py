"""`mvncourse mark`."""

import threading
import webbrowser
from pathlib import Path

from autograder.common.errors import CourseError
from autograder.course.assignment import Assignment
from autograder.course.folder import Course
from autograder.marking import Markers, serve
from autograder.record.reader import read_results

from .grading import assignments_with_work, exclusively
from .results import update_results
from .terminal import say, say_list


def mark(
    course: Course,
    name: str | None,
    port: int,
    *,
    browser: bool,
    new_markers: list[str],
    former_markers: list[str],
) -> None:
    if name:
        Assignment(course, name)  # it says so if there is none of that name
    graded = [each for each in assignments_with_work(course) if name in (None, each.name)]
    if not graded:
        raise CourseError(
            f"Nothing to mark yet. First run: mvncourse grade {name or 'ASSIGNMENT'} DOWNLOAD"
        )
    markers = Markers(course)
    for marker in former_markers:
        markers.remove(marker)
    for marker in new_markers:
        markers.add(marker)

    def with_work() -> list[Assignment]:
        # The settings may be edited while the server runs.
        return assignments_with_work(Course(course.folder, course.program))

    def announce(links: dict[str, str], launcher: Path) -> None:
        say(f"Mark at {links.pop(markers.instructor)}")
        say("Marks are saved as you go. Press Ctrl-C here when you are done.")
        say_list(
            "Each other marker has a link of their own:",
            [f"{marker}: {link}" for marker, link in links.items()],
        )
        if browser:
            # Some browsers do not return until they are closed.
            threading.Thread(target=webbrowser.open, args=[launcher.as_uri()], daemon=True).start()

    first = name or next(filter(_has_unmarked, graded), graded[0]).name
    serve(course, markers, lambda: [each.name for each in with_work()], first, port, announce)
    with exclusively(course):
        for assignment in with_work():
            unmarked = sum(len(result.unmarked) for result in update_results(assignment).results)
            say(
                f"{assignment.name}: the feedback is up to date. Answers still to mark: {unmarked}."
            )


def _has_unmarked(assignment: Assignment) -> bool:
    return any(result.unmarked for result in read_results(assignment))
