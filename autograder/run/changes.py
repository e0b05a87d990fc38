"""What a notebook finds changed on purpose. docs/grading.md has the list, with the reasons.

Each change is made on the real shell and not in a subclass, since libraries tell Jupyter by the
shell's class. `statements` and `streams` make the others.
"""

import re
from collections.abc import Callable
from typing import Any

import ipykernel.zmqshell
import IPython.core.interactiveshell
from IPython.core.pylabtools import find_gui_and_backend

from .terminal import Terminal

_INSTALLER = re.compile(
    r"""(^|[;&|])\s*(sudo\s+)?(\S+\s+-m\s+)?(pip3?|conda|(micro)?mamba|uv\s+pip|apt(-get)?)
        (?=\s+(-\S+\s+)*(install|update)\b)""",
    re.VERBOSE,
)
_SKIPPED = "(Nothing is installed while grading.)\n"


def run_commands_without_installs(
    shell: Any, terminal: Terminal, tell: Callable[[str], None], on_output: Callable[[str], None]
) -> None:
    """Have an installer do nothing and succeed. The rest of its command line still runs."""

    def without_installs(command: str) -> str:
        command, count = _INSTALLER.subn(r"\1 true", command)
        if count:
            tell(_SKIPPED)
        return command

    def getoutput(command: str) -> str:
        on_output(output := real_getoutput(without_installs(command)))
        return str(output)

    commands: Any = IPython.core.interactiveshell
    real_getoutput, commands.getoutput = commands.getoutput, getoutput
    vars(ipykernel.zmqshell)["system"] = lambda command: terminal.run(without_installs(command))
    # These raise outside a conda environment, before they come to a command.
    for magic in ("conda", "mamba", "micromamba"):
        shell.register_magic_function(lambda line: tell(_SKIPPED), "line", magic)


def open_no_windows(shell: Any) -> None:
    """Draw inline where a notebook asks for a window, and keep the figures open as one would."""
    enable_matplotlib, stands_in = shell.enable_matplotlib, False

    def enable_without_windows(gui: str | None = None) -> Any:
        from matplotlib_inline.config import InlineBackend

        nonlocal stands_in
        try:
            needs_window = find_gui_and_backend(gui)[0] is not None
        except Exception:  # the backend is not installed here
            needs_window = True
        if needs_window or stands_in:
            InlineBackend.instance(parent=shell).close_figures = not needs_window
        stands_in = needs_window
        return enable_matplotlib("inline" if needs_window else gui)

    shell.enable_matplotlib = enable_without_windows
    shell.enable_gui = lambda gui=None: None


def outlive_exit(shell: Any) -> None:
    """Go on after ``exit()``. Jupyter would end the kernel a moment later, in some other cell."""
    shell.ask_exit = lambda: None
