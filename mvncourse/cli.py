"""Running a command, and turning failures into one line. Slow imports wait for their command."""

import argparse
import sys
from collections.abc import Sequence
from contextlib import ExitStack, closing

from autograder.common.errors import CourseError, describe_error
from autograder.common.startup import import_jsonschema_quickly
from autograder.course.folder import Course

from .arguments import make_parser
from .program import find_course
from .startup import collect_garbage_seldom


def main(argv: Sequence[str] | None = None) -> int:
    parser = make_parser()
    arguments = parser.parse_args(argv)
    if getattr(arguments, "column", None) and not arguments.into:
        parser.error("--column needs --into")
    for option in ("column", "feedback"):
        if getattr(arguments, option, None) and not arguments.assignment:
            parser.error(f"--{option} needs an ASSIGNMENT")
    if arguments.command == "grade" and arguments.student and not arguments.download:
        parser.error("--student needs a file")
    if arguments.command == "roster":
        given = [arguments.file, arguments.same, arguments.different, arguments.remove]
        if sum(map(bool, given)) != 1 or (arguments.assignments and not arguments.file):
            parser.error(
                "roster needs a FILE, or else just one of --same, --different and --remove"
            )
    try:
        _run(arguments)
    except KeyboardInterrupt:
        print("\nmvncourse: Interrupted. What was finished is saved.", file=sys.stderr)
        return 130
    except Exception as error:
        if (message := _explain(error)) is None:
            raise
        print(f"mvncourse: {message}", file=sys.stderr)
        return 1
    return 0


def _run(arguments: argparse.Namespace) -> None:
    if arguments.command == "init" and arguments.old:
        import_jsonschema_quickly()
        from .next_term import init_from

        return init_from(arguments.dir, find_course(arguments.old))
    if arguments.command == "init":
        from .scaffold import init

        return init(arguments.dir)
    if arguments.command == "demo":
        import_jsonschema_quickly()
        from .demo import demo

        return demo(arguments.dir)

    folder = getattr(arguments, "course", None)
    if arguments.command == "book":
        from .book import book

        return book(folder, solutions=arguments.solutions, pdf=arguments.pdf)

    if arguments.command == "upgrade":
        from .upgrading import upgrade

        return upgrade(find_course(folder))

    collect_garbage_seldom()
    run = _grade if arguments.command == "grade" else _run_on_course
    run(find_course(folder), arguments)


def _grade(course: Course, arguments: argparse.Namespace) -> None:
    from autograder.run.fork_server import ForkServer

    with ExitStack() as stack:
        # It is started first, so that it does its imports while we do ours.
        where = arguments.scheduler or stack.enter_context(closing(ForkServer(course.program)))
        import_jsonschema_quickly()
        from autograder.course.assignment import Assignment

        from .grading import grade

        assignment = Assignment(course, arguments.assignment)
        grade(
            assignment,
            arguments.download,
            where,
            force=arguments.force,
            is_partial=arguments.partial,
            student=arguments.student or "",
        )


def _run_on_course(course: Course, arguments: argparse.Namespace) -> None:
    import_jsonschema_quickly()
    from autograder.course.assignment import Assignment

    from . import exporting, grading, roster, status, students, verify

    if arguments.command == "verify":
        return verify.verify(course, arguments.assignment)
    if arguments.command == "mark":
        from .marking import mark

        return mark(
            course,
            arguments.assignment,
            arguments.port,
            browser=arguments.browser,
            new_markers=arguments.markers or [],
            former_markers=arguments.former_markers or [],
        )
    if arguments.command == "status":
        return status.status(course)
    if arguments.command == "roster" and arguments.file:
        return roster.learn(course, arguments.file, arguments.assignments or [])
    if arguments.command == "roster" and arguments.remove:
        return roster.remove(course, arguments.remove)
    if arguments.command == "roster":
        first, second = arguments.same or arguments.different
        return roster.answer(course, first, second, is_same=bool(arguments.same))
    if arguments.command == "changes":
        return students.changes(course, arguments.assignment)
    if arguments.command == "show":
        return students.show(course, arguments.student)
    if arguments.command == "forget":
        return students.forget(course, arguments.student, is_confirmed=arguments.yes)
    if arguments.command == "export" and not arguments.assignment:
        return exporting.export_term(course, arguments.out, arguments.into)

    assignment = Assignment(course, arguments.assignment)
    if arguments.command == "release":
        grading.release(assignment)
    elif arguments.command == "undo":
        grading.undo(assignment)
    else:
        options = {name: getattr(arguments, name) for name in ("into", "column", "feedback")}
        exporting.export(assignment, arguments.out, **options)


def _explain(error: Exception) -> str | None:
    """Return the line for a failure that is the user's to mend, or None for a bug of ours."""
    if isinstance(error, CourseError):
        return str(error)
    if isinstance(error, OSError):
        place = f"{error.filename}: " if error.filename else ""
        return f"{place}{error.strerror or error}. Mend that and run the command again."

    from sqlalchemy.exc import DatabaseError

    if isinstance(error, DatabaseError):
        return (
            f"The gradebook cannot be used ({describe_error(error.orig or error)}). "
            "Make room on the disk, close what has gradebook.db locked, or restore it, "
            "and run the command again."
        )
    return None
