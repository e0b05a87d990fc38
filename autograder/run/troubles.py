"""Noticing, in the student's process, when code meets something that it would not meet at home."""

import errno
import os
import re
import socket
import sys
import threading
import traceback
from contextlib import suppress
from typing import Any

from IPython.core.interactiveshell import InteractiveShell

from .capture import TooMuchOutput
from .clock import OutOfTime

_REFUSED = (errno.EACCES, errno.EPERM, errno.EXDEV, errno.ENOSYS, errno.EROFS)
_EXHAUSTED = (errno.EFBIG, errno.EMFILE, errno.ENOMEM, errno.EAGAIN, errno.ENOSPC)
_COMPLAINT = re.compile(r"(?im)^.*(permission denied|not permitted|resolve host|: not found).*")
#: Libraries look into these of their own accord, and do without.
_SYSTEM = ("/etc", "/proc", "/sys", "/dev", "/usr", "/lib", "/var/lib", "/run")
_READS = {"open", "os.listdir", "os.scandir"}
_LOOKUPS = {"socket.getaddrinfo", "socket.gethostbyname"}


def classify(error: BaseException) -> str:
    """Return the kind of flag that an exception may lead to, or "error" for the student's own."""
    for _ in range(10):
        if kind := _kind(error):
            return kind
        if not (cause := error.__cause__ or error.__context__):
            break
        error = cause
    return "error"


def _kind(error: BaseException) -> str:
    number = error.errno if isinstance(error, OSError) else None
    if isinstance(error, OutOfTime | TooMuchOutput | MemoryError) or number in _EXHAUSTED:
        return "limit"
    if isinstance(error, PermissionError | ConnectionError | socket.gaierror) or number in _REFUSED:
        return "confinement"
    if isinstance(error, ImportError):
        return "package"
    if isinstance(error, AttributeError) and re.search("was removed|deprecated", str(error)):
        return "package"
    if isinstance(error, FileNotFoundError | EOFError):
        return "environment"
    if isinstance(error, AttributeError) and isinstance(error.obj, InteractiveShell):
        return "environment"  # such as its `kernel`, which only Jupyter's has
    frames = [frame for frame, _ in traceback.walk_tb(error.__traceback__)]
    if isinstance(error, KeyError) and frames and frames[-1].f_globals is vars(os):
        return "confinement"  # a variable of the instructor's environment
    return ""


class Refusals:
    """What was refused without an exception that we see, as when `glob` quietly finds nothing."""

    def __init__(self) -> None:
        self.seen: list[str] = []
        self._is_looking = False

    def watch(self, scratch: str) -> None:
        self._expected = (scratch, sys.prefix, sys.base_prefix, *_SYSTEM)
        self._search_path = set(sys.path)
        sys.addaudithook(self._on_event)
        print_error = threading.excepthook

        def on_error_in_thread(failure: threading.ExceptHookArgs) -> None:
            if failure.exc_value and classify(failure.exc_value) == "confinement":
                self.note(str(failure.exc_value))
            print_error(failure)

        threading.excepthook = on_error_in_thread

    def note(self, refusal: str) -> None:
        self.seen.append(refusal)

    def take(self) -> list[str]:
        seen, self.seen = self.seen, []
        return seen[:3]

    def read_output(self, text: str) -> None:
        """Look through what a program printed."""
        if complaint := _COMPLAINT.search(text[:100_000]):
            self.seen.append(complaint[0][:200])

    def _on_event(self, event: str, arguments: tuple[Any, ...]) -> None:
        if event in _READS:
            self._try_reading(arguments[0])
        elif event == "subprocess.Popen" and isinstance(arguments[1], list | tuple):
            for word in re.split(r"""[\s'"<>=;|]+""", " ".join(map(str, arguments[1])))[:100]:
                self._try_reading(word)
        elif event in _LOOKUPS:
            self.seen.append(f"There is no network, to reach {arguments[0]}")

    def _try_reading(self, path: object) -> None:
        if self._is_looking or not isinstance(path, str | os.PathLike):
            return
        self._is_looking = True
        try:
            name = os.path.abspath(path)  # noqa: PTH100
            if not name.startswith(self._expected) and name not in self._search_path:
                with suppress(FileNotFoundError):
                    os.close(os.open(name, os.O_RDONLY | os.O_NONBLOCK))
        except PermissionError:
            if len(self.seen) < 10 and name != "/" and not name.startswith(self._packages()):
                self.seen.append(f"Permission denied: {name!r}")
        except (OSError, TypeError, ValueError):
            pass
        finally:
            self._is_looking = False

    def _packages(self) -> tuple[str, ...]:
        return tuple(entry for entry in self._search_path if entry.endswith("-packages"))
