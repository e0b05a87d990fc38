"""`mvncourse status`: the term at a glance. It changes nothing."""

from dataclasses import dataclass, field

from autograder.common.errors import CourseError
from autograder.course.assignment import Assignment, assignment_names
from autograder.course.exports import last_export
from autograder.course.folder import Course
from autograder.course.releases import read_releases, source_fingerprint
from autograder.feedback import report_path
from autograder.people import People
from autograder.record.results import ClassResults
from autograder.release import is_in_gradebook, is_released, stray_notebooks

from .results import current_results
from .terminal import counted, say, short
from .upgrading import open_conflicts


@dataclass
class _Standing:
    state: str
    next_command: str = ""
    needs: list[str] = field(default_factory=list)


def status(course: Course) -> None:
    people = People.of(course)
    title = course.settings.title or short(course.folder)
    roster = (
        f"{counted(len(people.everyone), 'student')} on the roster" if people.files else "no roster"
    )
    say(f"{title}, {roster}.")
    for name in assignment_names(course):
        try:
            standing = _standing(Assignment(course, name), people)
        except CourseError as error:
            standing = _Standing("cannot be read", needs=[str(error)])
        say()
        say(f"{name}: {standing.state}", style="bold")
        for line in standing.needs:
            say(f"  {line}")
        if standing.next_command:
            say(f"  Next: {standing.next_command}")
    for path in open_conflicts(course.folder.parent):
        say(f"An upgrade left a conflict. Look at {short(path)}, and then delete it.")


def _standing(assignment: Assignment, people: People) -> _Standing:
    has_results = assignment.students() and is_in_gradebook(assignment)
    if not is_released(assignment) and not has_results:
        return _Standing("not released", assignment.command("release"))
    standing = _Standing("released, and no work yet", f"{assignment.command('grade')} DOWNLOAD")
    if has_results:
        standing = _standing_of_work(assignment, current_results(assignment, people, save=False))
    source = next((each.source for each in reversed(read_releases(assignment))), "")
    if not is_released(assignment) or source not in ("", source_fingerprint(assignment)):
        standing.needs.append("The source notebook has changes that are not released.")
        standing.next_command = assignment.command("release")
    standing.needs += stray_notebooks(assignment)
    return standing


def _standing_of_work(assignment: Assignment, class_results: ClassResults) -> _Standing:
    results, exported, grades = class_results.results, last_export(assignment), class_results.grades
    waiting = sum(result.awaits_grading for result in results)
    ungradable = sum(bool(result.problem) for result in results) - waiting
    unmarked = sum(len(result.unmarked) for result in results)
    flags = len(class_results.flag_lines) + sum(len(result.flag_lines) for result in results)
    changed = sum(exported.get(each) != grades.get(each) for each in {*exported, *grades})
    report = short(report_path(assignment))

    needs = {
        f"{counted(waiting, 'submission')} to grade.": waiting,
        f"{counted(ungradable, 'submission')} could not be graded. See {report}": ungradable,
        f"{counted(unmarked, 'written answer')} to mark.": unmarked,
        f"{counted(flags, 'flag')} to look into. See {report}": flags,
        f"{counted(changed, 'grade')} changed since the export.": bool(exported) and changed,
    }
    graded = f"{len(results) - waiting - ungradable} of {len(results)} graded"
    standing = _Standing(graded, needs=[line for line, count in needs.items() if count])
    if waiting or unmarked:
        standing.next_command = assignment.command("grade" if waiting else "mark")
    elif changed or not exported:
        standing.next_command = f"{assignment.command('export')} --out grades.csv"
    if exported and not changed:
        standing.state += ", and exported"
    return standing
