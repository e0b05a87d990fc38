"""Collecting what a cell prints and draws, in the student's process."""

import base64
import io
import os
import tempfile
from collections.abc import Callable
from typing import Any

from IPython.core.displayhook import DisplayHook
from IPython.core.displaypub import DisplayPublisher

KEPT_CHARACTERS = 20_000
_PICTURES = {"png": "image/png", "jpeg": "image/jpeg", "svg": "image/svg+xml"}
KEPT_PICTURE_BYTES = 2 * 2**20
_DESCRIPTORS = {"stdout": 1, "stderr": 2}


class TooMuchOutput(BaseException):
    pass


class Capture:
    """`outputs` lists pairs of a kind (stdout, stderr, text, result or png) and its content."""

    def __init__(self) -> None:
        self.flood_mb = float("inf")
        self._files: dict[str, int] = {}
        self.clear()

    def take_over_descriptors(self) -> None:
        """Send what other programs and compiled code print into files, which we read."""
        for kind, descriptor in _DESCRIPTORS.items():
            with tempfile.TemporaryFile("ab+") as file:
                os.dup2(file.fileno(), descriptor)
                self._files[kind] = os.dup(descriptor)

    def read_programs_output(self, on_text: Callable[[str], None], *, keep: bool = True) -> None:
        for kind, descriptor in self._files.items():
            if content := os.pread(descriptor, KEPT_CHARACTERS + 1, 0):
                os.ftruncate(descriptor, 0)
                os.lseek(descriptor, 0, os.SEEK_SET)
                on_text(text := content.decode(errors="replace"))
                if keep:
                    self.add_text(kind, text)

    def clear(self) -> None:
        self.outputs: list[list[str]] = []
        self._characters = self._picture_bytes = 0

    def add_text(self, kind: str, text: str) -> None:
        if not text and kind in _DESCRIPTORS:
            return
        room = KEPT_CHARACTERS - self._characters
        self._characters += len(text)
        if self._characters > self.flood_mb * 2**20:
            self._characters = KEPT_CHARACTERS + 1
            raise TooMuchOutput(f"stopped after printing {self.flood_mb:g} MB.")
        if room < 0:
            # A test cell's score depends on these two, however much was printed before.
            if kind not in ("result", "stderr") or any(kind == seen for seen, _ in self.outputs):
                return
            room = 200
        kept = text if len(text) <= room else text[:room] + "\n(The rest is left out.)\n"
        if kind.startswith("std") and self.outputs and self.outputs[-1][0] == kind:
            self.outputs[-1][1] += kept
        else:
            self.outputs.append([kind, kept])

    def add_display(self, data: dict[str, Any], kind: str = "text") -> None:
        for name, media_type in _PICTURES.items():
            picture = data.get(media_type)
            if picture and self._picture_bytes + len(picture) <= KEPT_PICTURE_BYTES:
                self._picture_bytes += len(picture)
                content = (
                    picture.encode() if name == "svg" and isinstance(picture, str) else picture
                )
                encoded = (
                    base64.b64encode(content).decode() if isinstance(content, bytes) else content
                )
                self.outputs.append([name, encoded])
                if name == "png" or kind != "result":
                    return
                break
        text = str(data.get("text/plain", ""))
        # A result's plain text may be a test's score, so it stays.
        if kind == "result" or not text.startswith("<IPython."):
            self.add_text(kind, text)
        if text.startswith("<IPython."):
            if marked_up := data.get("text/markdown") or data.get("text/latex"):
                self.add_text("markdown", str(marked_up))
            elif "text/html" in data or kind != "result":
                self.add_text("text", str(data.get("text/html", text)))


class CapturedStream(io.TextIOBase):
    encoding = "utf-8"

    def __init__(self, kind: str, capture: Capture) -> None:
        self._kind, self._capture, self._owner = kind, capture, os.getpid()

    def fileno(self) -> int:
        return _DESCRIPTORS[self._kind]

    def writable(self) -> bool:
        return True

    def write(self, text: str) -> int:
        if os.getpid() == self._owner:
            self._capture.add_text(self._kind, text)
        else:  # a worker of a pool
            os.write(self.fileno(), text.encode(errors="replace"))
        return len(text)


class CapturedDisplay(DisplayPublisher):
    shell: Any

    def publish(self, data: dict[str, Any], *arguments: Any, **options: Any) -> None:
        self.shell.capture.add_display(data)

    def clear_output(self, wait: bool = False) -> None:
        self.shell.capture.outputs.clear()


class CapturedResult(DisplayHook):
    shell: Any

    def write_output_prompt(self) -> None:
        pass

    def write_format_data(self, format_dict: dict[str, Any], md_dict: Any = None) -> None:
        self.shell.capture.add_display(format_dict, "result")
