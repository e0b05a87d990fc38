"""Running ``!command`` on a terminal, as Jupyter does.

Jupyter opens a new terminal for each command. A confined process must not open any, since those
of other programs lie beside them. So one is opened before confinement begins, and serves them all.
"""

import codecs
import os
import select
import subprocess
import termios

_ROWS_AND_COLUMNS = (24, 80)
_SECONDS_BETWEEN_LOOKS = 0.005


class Terminal:
    def __init__(self) -> None:
        try:
            self._screen, self._programs_end = os.openpty()
            termios.tcsetwinsize(self._programs_end, _ROWS_AND_COLUMNS)
        except OSError:  # this system has no terminals
            self._screen, self._programs_end = os.pipe()

    def run(self, command: str) -> int:
        """Print what the command prints, and return its exit code as IPython counts it."""
        decoder = codecs.getincrementaldecoder("utf-8")("replace")
        with subprocess.Popen(
            [os.environ.get("SHELL", "sh"), "-c", command],
            stdout=self._programs_end,
            stderr=self._programs_end,
        ) as program:
            try:
                while True:
                    has_ended = program.poll() is not None
                    wait = 0 if has_ended else _SECONDS_BETWEEN_LOOKS
                    if select.select([self._screen], [], [], wait)[0]:
                        print(decoder.decode(os.read(self._screen, 2**16)), end="")
                    elif has_ended:
                        break
            finally:
                program.kill()
        print(end="", flush=True)
        return 128 - program.returncode if program.returncode > 128 else program.returncode
