"""Argument parsing, and turning failures into one line. Slow imports wait for their command."""

import argparse
import sys
from collections.abc import Sequence
from importlib.metadata import version
from pathlib import Path

from autograder.course import Course
from autograder.errors import CourseError, one_line


def main(argv: Sequence[str] | None = None) -> int:
    arguments = _parser().parse_args(argv)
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
        from .demo import demo

        return demo(arguments.dir)

    folder = getattr(arguments, "course", None)
    if arguments.command == "book":
        from .book import book

        return book(folder, solutions=arguments.solutions)

    course = Course.find(folder)
    if arguments.command == "verify":
        from .verify import verify

        return verify(course, arguments.assignment)

    from autograder.assignment import Assignment

    from . import assignments

    assignment = Assignment(course, arguments.assignment)
    if arguments.command == "release":
        assignments.release(assignment)
    elif arguments.command == "grade":
        assignments.grade(assignment, arguments.download)
    else:
        assignments.export(assignment, arguments.out)


def _explain(error: Exception) -> str | None:
    """The line for a failure that is the user's to mend; None for a bug of ours."""
    if isinstance(error, CourseError):
        return str(error)
    if isinstance(error, OSError):
        place = f"{error.filename}: " if error.filename else ""
        return f"{place}{error.strerror or error}. Mend that and run the command again."

    from sqlalchemy.exc import DatabaseError

    if isinstance(error, DatabaseError):
        return (
            f"The gradebook cannot be used ({one_line(error.orig or error)}). Close whatever "
            "else has gradebook.db open, or restore it from a copy, and run the command again."
        )
    return None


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
    parser.add_argument("--version", action="version", version=version("mvncourse"))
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
    command("grade", "grade submissions and write feedback", on_assignment).add_argument(
        "download",
        type=Path,
        nargs="?",
        metavar="DOWNLOAD",
        help="a zip or folder of notebooks (default: all of exercises/submitted)",
    )
    command("export", "write the grades as CSV", on_assignment).add_argument(
        "--out", type=Path, required=True, metavar="FILE", help="the file to write"
    )
    return parser
