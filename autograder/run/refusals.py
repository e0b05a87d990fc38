"""Noticing what confinement withholds with no exception, as when `glob` quietly finds nothing."""

import os
import re
import stat
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from .troubles import classify

_COMPLAINT = re.compile(
    r"(?im)^.*(permission denied|not permitted|resolve host|: (command )?not found).*"
)
#: Libraries look into these of their own accord, and do without.
_SYSTEM = ("/etc", "/proc", "/sys", "/dev", "/usr", "/lib", "/var/lib", "/run")
_READS = {"open", "os.listdir", "os.scandir"}
_LOOKUPS = {"socket.getaddrinfo", "socket.gethostbyname"}
#: Each event that starts a program, and which of its arguments is the command.
_PROGRAMS = {"subprocess.Popen": 1, "os.posix_spawn": 1, "os.system": 0}
#: Confinement lets the calls behind these report success, and they do nothing.
_IGNORED_CALLS = {"os.chmod", "os.chown", "os.utime", "os.killpg"}
_IGNORED_PROGRAMS = {"chmod", "chown", "touch", "tar", "unzip", "rsync"}
_MOST_AT_ONCE = 5


class Refusals:
    """This listens to Python's audit events, and reads what programs print."""

    def __init__(self) -> None:
        #: The kind of each trouble, by its sentence.
        self._seen: dict[str, str] = {}
        self._is_looking = False
        self._has_started_a_program = False

    def watch(self, scratch: str) -> None:
        self._libraries: tuple[str, ...] = (sys.prefix, sys.base_prefix, "<frozen")
        self._libraries += tuple(entry for entry in sys.path if entry.endswith("-packages"))
        self._expected = (scratch, *self._libraries, *_SYSTEM)
        self._search_path = {"/", *sys.path}
        sys.addaudithook(self._on_event)
        variables = _Variables(vars(os.environ)["_data"], self._on_missing_variable)
        vars(os.environ)["_data"] = vars(os.environb)["_data"] = variables
        print_error = threading.excepthook

        def on_error_in_thread(failure: threading.ExceptHookArgs) -> None:
            if failure.exc_value and classify(failure.exc_value) == "confinement":
                self.note(str(failure.exc_value))
            print_error(failure)

        threading.excepthook = on_error_in_thread

    def note(self, what: str, kind: str = "confinement") -> None:
        if list(self._seen.values()).count(kind) < (1 if kind == "stderr" else _MOST_AT_ONCE):
            self._seen[what] = kind

    def take(self) -> list[dict[str, Any]]:
        """Return the fields of a `Trouble` for all that was noticed since the last call."""
        seen, self._seen, self._has_started_a_program = self._seen, {}, False
        return [{"kind": kind, "what": what} for what, kind in seen.items()]

    def read_output(self, text: str) -> None:
        """Look through what a program printed."""
        if complaint := _COMPLAINT.search(text[:100_000]):
            self.note(complaint[0].strip()[:200])

    def read_stream(self, name: str, text: str) -> None:
        """Look through what reached the notebook, if it may come from a program."""
        if self._has_started_a_program:
            self.read_output(text)
        if name == "stderr":
            self.note(f"{text.strip()[:100]!r} on stderr", "stderr")

    def _on_event(self, event: str, arguments: tuple[Any, ...]) -> None:
        if event in _READS:
            self._try_reading(arguments[0])
        elif event in _PROGRAMS:
            self._on_program(arguments[_PROGRAMS[event]])
        elif event in _LOOKUPS:
            self.note(f"There is no network, to reach {arguments[0]}")
        elif event in _IGNORED_CALLS and not (event == "os.chmod" and _has_mode(*arguments[:2])):
            self.note(f"{event} has no effect here", "ignored")

    def _on_program(self, command: Any) -> None:
        self._has_started_a_program = True
        parts = command if isinstance(command, list | tuple) else [command]
        line = " ".join(os.fsdecode(p) if isinstance(p, bytes) else str(p) for p in parts)
        for word in re.split(r"""[\s'"<>=;|&]+""", line)[:100]:
            self._try_reading(word)
            if word in _IGNORED_PROGRAMS:
                self.note(f"{word} cannot set a file's mode or time here", "ignored")

    def _on_missing_variable(self, name: str) -> None:
        frame: Any = sys._getframe(2)
        while frame and frame.f_globals.get("__name__") in ("os", "collections.abc"):
            frame = frame.f_back
        # Libraries look for many, and do without.
        if frame and not frame.f_code.co_filename.startswith(self._libraries):
            self.note(name, "variable")

    def _try_reading(self, path: object) -> None:
        if self._is_looking or not isinstance(path, str | os.PathLike):
            return
        self._is_looking = True
        try:
            name = os.path.abspath(path)  # noqa: PTH100
            if not name.startswith(self._expected) and name not in self._search_path:
                os.close(os.open(name, os.O_RDONLY | os.O_NONBLOCK))
        except PermissionError:
            self.note(f"Permission denied: {name!r}")
        except (OSError, TypeError, ValueError):
            pass
        finally:
            self._is_looking = False


class _Variables(dict[bytes, bytes]):
    """The table inside `os.environ`, which also tells of each name that it lacks."""

    def __init__(self, variables: dict[bytes, bytes], on_missing: Callable[[str], None]) -> None:
        super().__init__(variables)
        self._on_missing = on_missing

    def __missing__(self, name: bytes) -> bytes:
        self._on_missing(os.fsdecode(name))
        raise KeyError(name)

    def __reduce__(self) -> tuple[Any, ...]:
        return dict, (dict(self),)


def _has_mode(path: Any, mode: int) -> bool:
    with suppress(OSError, TypeError, ValueError):
        return stat.S_IMODE(os.stat(path).st_mode) == stat.S_IMODE(mode)  # noqa: PTH116
    return False
