"""Watching the kernel's streams: for floods, for warnings, and for what other programs print."""

import json
import os
import sys
import tempfile
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from .jupyter import Message
from .refusals import Refusals
from .troubles import TooMuchOutput

_MOST_BYTES_AT_ONCE = 2**24


class Streams:
    """The streams stay ipykernel's. What is written to them goes to `refusals` as well.

    Jupyter has threads that pass on what programs, compiled code and forked processes print, a
    moment later and sometimes to the next cell. Here that goes into files, which are read before
    each write and after each statement.
    """

    def __init__(
        self,
        flood_mb: float,
        refusals: Refusals,
        on_message: Callable[[Message], None],
    ) -> None:
        self._flood_mb, self._refusals, self._on_message = flood_mb, refusals, on_message
        self._characters, self._pid = 0, os.getpid()
        self._streams: dict[str, Any] = {"stdout": sys.stdout, "stderr": sys.stderr}
        self._writers = {name: stream.write for name, stream in self._streams.items()}
        self._files = {"stdout": _new_file(), "stderr": _new_file()}
        self._messages_of_forks = _new_file()
        # In Jupyter, a stream's descriptor leads to the server's terminal.
        terminal = os.open(os.devnull, os.O_WRONLY)
        for descriptor, (name, stream) in enumerate(self._streams.items(), start=1):
            os.dup2(self._files[name], descriptor)
            stream.write, stream.fileno = self._writer(name), lambda: terminal

    def start_cell(self) -> None:
        self._characters = 0

    def pass_to_parent(self, line: bytes) -> None:
        """Hand a message from a process that the kernel has forked to the kernel."""
        os.write(self._messages_of_forks, line)

    def catch_up(self) -> None:
        """Pass on what has been printed by other means than the streams."""
        if os.getpid() != self._pid:
            return
        for name, file in self._files.items():
            if content := _take(file):
                self._refusals.read_output(text := content.decode(errors="replace"))
                self._write(name, text)
        if lines := _take(self._messages_of_forks).splitlines():
            self.flush()
        for line in lines:
            with suppress(ValueError):  # its process was killed while it wrote
                message = json.loads(line)
                if message["msg_type"] == "stream":
                    self._refusals.read_output(message["content"]["text"])
                self._on_message(message)

    def flush(self) -> None:
        for stream in self._streams.values():
            stream.flush()

    def _writer(self, name: str) -> Callable[[str], int]:
        def write(text: str) -> int:
            self.catch_up()
            if name == "stderr" and _is_a_warning():
                # No code has captured it, and on stderr it would fail a test.
                return self._write("stdout", text, is_warning=True)
            return self._write(name, text)

        return write

    def _write(self, name: str, text: str, *, is_warning: bool = False) -> int:
        written: int = self._writers[name](text)
        if text and not is_warning:
            self._refusals.read_stream(name, text)
        self._characters += len(text)
        if self._characters > self._flood_mb * 2**20:
            self._characters = 0
            raise TooMuchOutput(f"stopped after printing {self._flood_mb:g} MB.")
        return written


def _is_a_warning() -> bool:
    """Tell whether Python's `warnings` is the writer. IPython puts a frame or two in between."""
    frame: Any = sys._getframe(2)
    while frame and frame.f_globals.get("__name__") == "IPython.core.interactiveshell":
        frame = frame.f_back
    return bool(frame) and frame.f_globals.get("__name__") in ("warnings", "_py_warnings")


def _new_file() -> int:
    with tempfile.TemporaryFile("ab+", buffering=0) as file:
        return os.dup(file.fileno())


def _take(file: int) -> bytes:
    """Return what the file holds, and empty it."""
    if not os.pread(file, 1, 0):
        return b""
    content = os.pread(file, _MOST_BYTES_AT_ONCE, 0)
    os.ftruncate(file, 0)
    os.lseek(file, 0, os.SEEK_SET)
    return content
