"""Argument parsing, and turning failures into one line. Slow imports wait for their command."""

import argparse
import sys
from collections.abc import Sequence
from contextlib import ExitStack, closing
from pathlib import Path

from autograder.common.errors import CourseError, describe_error
from autograder.course.folder import Course

from .program import find_course
from .startup import collect_garbage_seldom, import_jsonschema_quickly
from .version import version


def main(argv: Sequence[str] | None = None) -> int:
    parser = _parser()
    arguments = parser.parse_args(argv)
    if getattr(arguments, "column", None) and not arguments.into:
        parser.error("--column needs --into")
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

        return book(folder, solutions=arguments.solutions)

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
        grade(assignment, arguments.download, where, force=arguments.force)


def _run_on_course(course: Course, arguments: argparse.Namespace) -> None:
    import_jsonschema_quickly()
    from autograder.course.assignment import Assignment

    from . import exporting, grading, verify

    if arguments.command == "verify":
        return verify.verify(course, arguments.assignment)
    if arguments.command == "mark":
        return grading.mark(course, arguments.assignment, arguments.port, browser=arguments.browser)

    assignment = Assignment(course, arguments.assignment)
    if arguments.command == "release":
        grading.release(assignment)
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


class _PrintVersion(argparse.Action):
    """Unlike argparse's own action, this works out the version only when it is asked for."""

    def __call__(self, parser: argparse.ArgumentParser, *_: object, **__: object) -> None:
        print(version())
        parser.exit()


def _parser() -> argparse.ArgumentParser:
    # Suppressing the default lets --course stand before the command or after it.
    in_course = argparse.ArgumentParser(add_help=False)
    in_course.add_argument(
        "--course",
        type=Path,
        metavar="DIR",
        default=argparse.SUPPRESS,
        help="the course folder (default: the one you are in)",
    )
    parser = argparse.ArgumentParser(
        prog="mvncourse",
        description="A course on the multivariate normal: its book, assignments and grades.",
        epilog="New here? Try `mvncourse demo`.",
        parents=[in_course],
        allow_abbrev=False,
    )
    parser.add_argument("--version", action=_PrintVersion, nargs=0, help="print the version")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND", required=True)

    def command(name: str, does: str, *parents: argparse.ArgumentParser) -> argparse.ArgumentParser:
        return commands.add_parser(
            name, help=does, description=does, parents=parents, allow_abbrev=False
        )

    on_assignment = argparse.ArgumentParser(add_help=False, parents=[in_course])
    on_assignment.add_argument("assignment", metavar="ASSIGNMENT", help="such as cholesky")

    command("demo", "make a course, build its book and grade a synthetic class").add_argument(
        "dir", type=Path, nargs="?", metavar="DIR", help="a new folder (default: mvncourse-demo)"
    )
    command("init", "copy the course into a folder of your own").add_argument(
        "dir", type=Path, metavar="DIR", help="a new or empty folder"
    )
    command("book", "build the book into _build/html", in_course).add_argument(
        "--solutions", action="store_true", help="add worked solutions to the exercises"
    )
    command("verify", "test the assignments before you release them", in_course).add_argument(
        "assignment", nargs="?", metavar="ASSIGNMENT", help="just this one (default: all)"
    )
    command("release", "write the students' notebook, and a zip to hand out", on_assignment)
    _add_grade_options(command("grade", "grade submissions and write feedback", on_assignment))
    _add_mark_options(command("mark", "open formgrader to mark the written answers", in_course))
    _add_export_options(command("export", "write the grades for uploading", on_assignment))
    return parser


def _add_grade_options(grade: argparse.ArgumentParser) -> None:
    grade.add_argument(
        "download",
        type=Path,
        nargs="?",
        metavar="DOWNLOAD",
        help="a zip or folder to add to exercises/submitted, all of which is graded",
    )
    grade.add_argument("--force", action="store_true", help="also grade what has not changed")
    grade.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask cluster")


def _add_mark_options(mark: argparse.ArgumentParser) -> None:
    mark.add_argument("assignment", nargs="?", metavar="ASSIGNMENT", help="the one to open")
    mark.add_argument("--port", type=_port, default=8888, help="the first to try (default: 8888)")
    mark.add_argument(
        "--no-browser", dest="browser", action="store_false", help="only print the address"
    )


def _port(text: str) -> int:
    if not text.isdecimal() or not 0 < int(text) < 2**16:
        raise argparse.ArgumentTypeError("must be a number from 1 to 65535")
    return int(text)


def _add_export_options(export: argparse.ArgumentParser) -> None:
    export.add_argument("--out", type=Path, required=True, metavar="FILE", help="the file to write")
    export.add_argument(
        "--into", type=Path, metavar="LMS.csv", help="fill in a copy of the LMS's gradebook file"
    )
    export.add_argument(
        "--column", metavar="NAME", help="its column (default: the one named like the assignment)"
    )
    export.add_argument("--feedback", type=Path, metavar="ZIP", help="pack the feedback pages too")
