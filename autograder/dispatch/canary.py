"""Trying the real confinement before any student meets it. Its faults would be everyone's zero."""

from contextlib import closing
from pathlib import Path

from ..common.errors import CourseError, Ungradable
from ..run.fork_server import ForkServer
from ..run.session import Session

#: The files are read, and not imported, since most of what could be imported is loaded already.
_READS = """
import os, sysconfig, numpy, IPython
for module in (os, numpy, IPython):
    open(module.__file__).close()
    os.listdir(os.path.dirname(module.__file__))
import colorsys, numpy.polynomial
"""
_READING_ADVICE = (
    "Landlock does not hold on some file systems, such as a Windows drive in WSL 2 or a network "
    "share. Install Python and {program} on a local Linux disk."
)
_WRITES = "open('a', 'w').close(); open('a').close(); os.remove('a')"
_WRITING_ADVICE = "Set TMPDIR to a folder on a local Linux disk that has room."


def run_canary(fork_server: ForkServer) -> None:
    """Raise `CourseError` unless confined code can do what all notebooks need."""
    program = fork_server.program.name
    trials = [
        ("read Python's packages", _READS, _READING_ADVICE.format(program=program)),
        ("write in its own folder", _WRITES, _WRITING_ADVICE),
    ]
    for folder in fork_server.lent:
        code = f"(os.listdir if os.path.isdir(p := {str(folder)!r}) else open)(p)"
        trials.append((f"read {folder}", code, "Mend grading.lend in course.toml."))

    with (
        fork_server.scratch({}, Path("/canary")) as scratch,
        closing(Session(fork_server, scratch)) as session,
    ):
        for ability, code, advice in trials:
            try:
                outputs = session.run(code)
            except Ungradable as fault:
                raise CourseError(f"Nobody was graded, since a trial run failed. {fault}") from None
            if errors := [output for output in outputs if output.output_type == "error"]:
                cause = errors[0].traceback[0]
                if session.stops:
                    advice = "Raise the values under [limits] in course.toml."
                raise CourseError(
                    f"Nobody was graded, since confined code cannot {ability} ({cause}). {advice}"
                )
