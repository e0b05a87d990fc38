"""The command's arguments."""

import argparse
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

from .version import version


class _CommandParser(argparse.ArgumentParser):
    """This takes a flag between two arguments, which argparse does only in recent Pythons."""

    _is_parsing = False

    def parse_known_args(self, args: Iterable[str] | None = None, namespace: Any = None) -> Any:
        if self._is_parsing:
            return super().parse_known_args(args, namespace)
        self._is_parsing = True
        try:
            return self.parse_known_intermixed_args(args, namespace)
        finally:
            self._is_parsing = False


class _PrintVersion(argparse.Action):
    """Unlike argparse's own action, this works out the version only when it is asked for."""

    def __call__(self, parser: argparse.ArgumentParser, *_: object, **__: object) -> None:
        print(version())
        parser.exit()


def make_parser() -> argparse.ArgumentParser:
    # Suppressing the default lets --course stand before the command or after it.
    in_course = _CommandParser(add_help=False)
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
    commands = parser.add_subparsers(
        dest="command", metavar="COMMAND", required=True, parser_class=_CommandParser
    )

    def command(name: str, does: str, *parents: _CommandParser) -> argparse.ArgumentParser:
        return commands.add_parser(
            name, help=does, description=does, parents=parents, allow_abbrev=False
        )

    on_assignment = _CommandParser(add_help=False, parents=[in_course])
    on_assignment.add_argument("assignment", metavar="ASSIGNMENT", help="such as cholesky")

    command("demo", "make a course, build its book and grade a synthetic class").add_argument(
        "dir", type=Path, nargs="?", metavar="DIR", help="a new folder (default: mvncourse-demo)"
    )
    _add_init_options(command("init", "copy the course into a folder of your own"))
    command("upgrade", "merge this version's chapters and checks into the course", in_course)
    command("status", "show where each assignment stands, and what to do next", in_course)
    _add_roster_options(command("roster", "learn the class's ids, groups and times", in_course))
    _add_student_commands(command, in_course)
    _add_book_options(command("book", "build the book into _build/html", in_course))
    command("verify", "test the assignments before you release them", in_course).add_argument(
        "assignment", nargs="?", metavar="ASSIGNMENT", help="just this one (default: all)"
    )
    command("release", "write the students' notebook, and a zip to hand out", on_assignment)
    _add_grade_options(command("grade", "grade submissions and write feedback", on_assignment))
    command("undo", "take back the last download", on_assignment)
    _add_mark_options(command("mark", "mark the written answers, and settle the flags", in_course))
    _add_export_options(command("export", "write the grades for uploading", in_course))
    return parser


def _add_student_commands(
    command: Callable[..., argparse.ArgumentParser], in_course: _CommandParser
) -> None:
    command("changes", "list each score that differs from the last export", in_course).add_argument(
        "assignment", nargs="?", metavar="ASSIGNMENT", help="just this one (default: all)"
    )
    on_student = _CommandParser(add_help=False, parents=[in_course])
    on_student.add_argument("student", metavar="ID", help="any of the student's ids, or their name")
    command("show", "show one student's term", on_student)
    command("forget", "erase a student's name, ids, work and marks", on_student).add_argument(
        "--yes", action="store_true", help="do not ask first"
    )


def _add_init_options(init: argparse.ArgumentParser) -> None:
    init.add_argument("dir", type=Path, metavar="DIR", help="a new or empty folder")
    init.add_argument(
        "--from", dest="old", type=Path, metavar="OLD", help="start from an earlier term's course"
    )


def _add_book_options(book: argparse.ArgumentParser) -> None:
    book.add_argument(
        "--solutions", action="store_true", help="add worked solutions to the exercises"
    )
    book.add_argument(
        "--pdf", action="store_true", help="also set the book as a PDF, with no such solutions"
    )


def _add_roster_options(roster: argparse.ArgumentParser) -> None:
    roster.add_argument(
        "file", type=Path, nargs="?", metavar="FILE", help="an LMS's export, or your own table"
    )
    roster.add_argument("--same", nargs=2, metavar="ID", help="say that two ids are one student's")
    roster.add_argument(
        "--different", nargs=2, metavar="ID", help="say that they are two students'"
    )
    roster.add_argument("--remove", metavar="FILE", help="forget what was learned from that file")
    roster.add_argument(
        "--assignment",
        dest="assignments",
        action="append",
        metavar="NAME",
        help="one that the file's groups and times are for; it may be repeated",
    )


def _add_grade_options(grade: argparse.ArgumentParser) -> None:
    grade.add_argument(
        "download",
        type=Path,
        nargs="?",
        metavar="DOWNLOAD",
        help="a zip or folder to add to exercises/submitted, all of which is graded",
    )
    grade.add_argument("--force", action="store_true", help="also grade what has not changed")
    grade.add_argument(
        "--partial", action="store_true", help="the download is of part of the class"
    )
    grade.add_argument(
        "--student", metavar="ID", help="take the file as this student's, whatever its name"
    )
    grade.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask cluster")


def _add_mark_options(mark: argparse.ArgumentParser) -> None:
    mark.add_argument("assignment", nargs="?", metavar="ASSIGNMENT", help="the one to open")
    mark.add_argument("--port", type=_port, default=8888, help="the first to try (default: 8888)")
    mark.add_argument(
        "--no-browser", dest="browser", action="store_false", help="only print the address"
    )
    mark.add_argument(
        "--marker",
        dest="markers",
        action="append",
        metavar="NAME",
        help="give another marker a link of their own, from now on; it may be repeated",
    )
    mark.add_argument(
        "--remove-marker",
        dest="former_markers",
        action="append",
        metavar="NAME",
        help="end a marker's link; their marks stay",
    )


def _port(text: str) -> int:
    if not text.isdecimal() or not 0 < int(text) < 2**16:
        raise argparse.ArgumentTypeError("must be a number from 1 to 65535")
    return int(text)


def _add_export_options(export: argparse.ArgumentParser) -> None:
    export.add_argument(
        "assignment",
        nargs="?",
        metavar="ASSIGNMENT",
        help="just this one (default: all, with totals)",
    )
    export.add_argument("--out", type=Path, required=True, metavar="FILE", help="the file to write")
    export.add_argument(
        "--into", type=Path, metavar="LMS.csv", help="fill in a copy of the LMS's gradebook file"
    )
    export.add_argument(
        "--column", metavar="NAME", help="its column (default: the one named like the assignment)"
    )
    export.add_argument("--feedback", type=Path, metavar="ZIP", help="pack the feedback pages too")
