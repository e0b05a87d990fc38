"""Publishing the chosen assignments. Whatever stops one is told, and never stops the book."""

from dataclasses import dataclass, field
from pathlib import Path

from autograder.common.errors import CourseError
from autograder.course.assignment import Assignment, assignment_names
from autograder.course.folder import Course

from .handouts import Handout, read_handout
from .runtime import fetch_runtime
from .site import build_site, is_installed

_NO_EXTRA = (
    "JupyterLite is not installed. Install mvncourse again with its extra: in your line for uv, "
    'pipx or pip, write ".[lite]" for the final dot.'
)


@dataclass
class Publication:
    handouts: list[Handout] = field(default_factory=list)
    #: Why an assignment is not there, in words for a student, by its name.
    absent: dict[str, str] = field(default_factory=dict)
    #: Lines for the instructor, who alone may see paths and what a tool said.
    report: list[str] = field(default_factory=list)

    def leave_out(self, names: list[str], reason: str, advice: str) -> None:
        self.handouts = [each for each in self.handouts if each.name not in names]
        self.absent |= dict.fromkeys(names, reason)
        self.report.append(f"Not published: {', '.join(names)}. {advice}")


def publish_assignments(course: Course, target: Path, log: Path) -> Publication:
    """Write JupyterLite into `target`, unless no assignment can be published."""
    publication = _read_handouts(course)
    if not (names := [each.name for each in publication.handouts]):
        return publication
    if not is_installed():
        reason = "this copy of the book was built without JupyterLite"
        publication.leave_out(names, reason, _NO_EXTRA)
        return publication
    files = {path: file for each in publication.handouts for path, file in each.files.items()}
    reason = "Python for the browser could not be fetched when this book was built"
    try:
        runtime = fetch_runtime()
        reason = "JupyterLite failed when this book was built"
        build_site(target, files, runtime, log)
    except (CourseError, OSError) as error:
        publication.leave_out(names, reason, str(error))
        return publication
    publication.report.append(f"Published: {', '.join(names)}. They need a web server, not a disk.")
    publication.report += [
        f"{each.name} or its checks import {' and '.join(each.absent_imports)}, which the browser "
        "lacks, so those parts fail there. For the checks, run `mvncourse upgrade` and release it."
        for each in publication.handouts
        if each.absent_imports
    ]
    return publication


def _read_handouts(course: Course) -> Publication:
    publication = Publication()
    for name in course.settings.published:
        reason, advice = "it is not released yet", ""
        try:
            if name not in assignment_names(course):
                reason = "the course has no assignment of that name"
                advice = " Mend course.published in course.toml."
            publication.handouts.append(read_handout(Assignment(course, name)))
        except CourseError as error:
            publication.leave_out([name], reason, f"{error}{advice}")
    return publication
