"""`mvncourse roster`."""

from collections import Counter
from dataclasses import replace
from pathlib import Path

from autograder.common.errors import CourseError
from autograder.course.assignment import Assignment
from autograder.course.exports import last_export
from autograder.course.folder import Course
from autograder.course.receipts import read_receipt
from autograder.course.roster import RosterFile, add_to_roster
from autograder.intake import settle_submitted
from autograder.people import Owners, People, find_owners, read_roster_file
from autograder.record.state import withhold_scores

from .grading import assignments_with_work, exclusively
from .results import update_results
from .summary import show_flags
from .terminal import counted, say, say_list


def roster(course: Course, path: Path, names: list[str]) -> None:
    """Learn the file, as that of each assignment named, or of whichever it fits."""
    read = read_roster_file(path)
    names = [Assignment(course, name).name for name in names]
    with exclusively(course):
        assignments = assignments_with_work(course)
        for name in names or [_assignment_of(read, assignments)]:
            file = replace(read, assignment=name)
            if not name:
                _refuse_to_regroup(file, assignments)
            add_to_roster(course, file)
            _show_file(file)
        say(f"The class has {counted(len(People.of(course).everyone), 'student')}.")
        for assignment in assignments:
            _follow(assignment)


def _owners(assignment: Assignment, extra: RosterFile | None) -> dict[str, Owners]:
    receipts = {each: read_receipt(assignment, each) for each in assignment.students()}
    return find_owners(assignment, receipts, People.of(assignment.course, extra))


def _assignment_of(file: RosterFile, assignments: list[Assignment]) -> str:
    """Return the assignment that the file's times are of. A file without any may be of all."""
    if not file.has_times:
        return ""
    fitting = [
        each.name
        for each in assignments
        if any(
            person.rows_in(file) and owners.time
            for owners in _owners(each, file).values()
            for person in owners.people
        )
    ]
    named = [name for name in fitting if name.casefold() in file.name.casefold()]
    if len(named or fitting) == 1:
        return (named or fitting)[0]
    # Moodle's own numbers will tell, once their download is here.
    if not fitting and file.lms:
        return ""
    raise CourseError(
        f"{file.name} has times of handing in, and it is not sure of which assignment. "
        "Name that with --assignment."
    )


def _refuse_to_regroup(file: RosterFile, assignments: list[Assignment]) -> None:
    """Next week's groups must not be put on grades that have been exported."""

    def groups(owners: dict[str, Owners]) -> dict[str, list[str]]:
        return {s: sorted(p.id for p in each.people) for s, each in owners.items() if each.group}

    for assignment in assignments if file.has_groups else []:
        before, after = (groups(_owners(assignment, extra)) for extra in (None, file))
        if last_export(assignment) and any(after.get(s) != each for s, each in before.items()):
            raise CourseError(
                f"{assignment.name} was exported with other groups than those of {file.name}. "
                "Name the assignment that these are for with --assignment."
            )


def _show_file(file: RosterFile) -> None:
    contents = [counted(len(file.rows), "row")]
    if file.has_groups and not file.lms:
        sizes = Counter(Counter(row.group for row in file.rows if row.group).values())
        contents += [
            f"{counted(count, 'group')} of {size}" for size, count in sorted(sizes.items())
        ]
    if file.has_times:
        contents.append("times of handing in")
    source = f", from {file.lms}" if file.lms else ""
    scope = f", for {file.assignment}" if file.assignment else ""
    say(f"Learned {file.name}{source}{scope}: {', '.join(contents)}.")
    if file.has_groups and not file.lms:
        say_list(
            "In no group. If that is wrong, write the group in each row, with no merged cells:",
            [row.name or next(iter(row.ids.values())) for row in file.rows if not row.group],
        )


def _follow(assignment: Assignment) -> None:
    settle_submitted(assignment, lambda student: withhold_scores(assignment, student))
    class_results = update_results(assignment)
    results = class_results.results
    known = [result for result in results if result.owners.people]
    groups = sum(bool(result.owners.group) for result in known)
    shared = f", of which {groups} of a group" if groups else ""
    say()
    say(f"{assignment.name}: {len(known)} of {len(results)} submissions have an owner{shared}.")
    say_list(
        "Nobody on the roster:",
        [r.label for r in results if not (r.owners.people or r.owners.doubt)],
    )
    show_flags(class_results)
    if any(result.awaits_grading for result in results):
        say(f"Next: {assignment.command('grade')}")
