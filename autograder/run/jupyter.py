"""Jupyter's own kernel, with function calls in the place of its sockets.

Confinement refuses sockets, and the threads that serve them would not outlive a fork. All else is
ipykernel's: the application, the kernel, the shell, the streams and the messages.
"""

import json
import sys
import threading
from collections.abc import Callable
from pathlib import Path
from types import SimpleNamespace
from typing import Any, cast

import ipykernel_launcher
from ipykernel.iostream import IOPubThread
from ipykernel.kernelapp import IPKernelApp
from jupyter_client.session import DELIM

from ..common.startup import hidden

Message = dict[str, Any]


class Channel(IOPubThread):
    """What the kernel takes for its sockets and their thread. Each message goes to `deliver`."""

    def __init__(self) -> None:
        self.deliver: Callable[[Message], None] = lambda message: None
        stand_ins: dict[str, Any] = {"socket": self, "io_loop": self, "thread": None}
        vars(self).update(stand_ins)

    def schedule(self, f: Callable[[], Any]) -> None:
        f()

    def call_later(self, delay: float, flush: Callable[[], None]) -> None:
        """Leave a stream to its next flush, so that no output depends on a timer."""

    def send_multipart(self, frames: list[bytes], **options: Any) -> None:
        start = frames.index(DELIM) + 2
        header, parent, _, content = (
            json.loads(frame.decode(errors="replace")) for frame in frames[start : start + 4]
        )
        self.deliver(
            {
                "msg_type": header["msg_type"],
                "header": header,
                "parent_header": parent,
                "content": content,
                "buffers": frames[start + 4 :],
            }
        )


class KernelApp(IPKernelApp):
    """The application that Jupyter starts, less each step that opens a socket."""

    def init_sockets(self) -> None:
        self.iopub_thread = self.iopub_socket = Channel()

    def init_kernel(self) -> None:
        kernel_class: Any = self.kernel_class
        self.kernel = kernel_class.instance(
            parent=self,
            session=self.session,
            iopub_thread=self.iopub_thread,
            iopub_socket=self.iopub_socket,
            log=self.log,
            profile_dir=self.profile_dir,
            user_ns=self.user_ns,
        )
        # A cell with `await` asks which thread it should be running in.
        self.kernel.shell_channel_thread = SimpleNamespace(parent_thread=threading.main_thread())
        self.displayhook.get_execution_count = lambda: self.kernel.execution_count

    def _skip(self, **options: Any) -> None:
        pass

    init_connection_file = init_heartbeat = write_connection_file = log_connection_info = _skip

    def move_in(self, home: Path) -> None:
        """Tell a forked kernel of the folders that are now its own."""
        shell: Any = self.shell
        shell.home_dir, shell.starting_dir = str(home), str(Path.cwd())
        shell.history_manager.dir_hist[:] = [Path.cwd()]
        # `%store` and `%cd` write there.
        shell.db = type(shell.db)(home / ".ipython")


def start_kernel() -> KernelApp:
    """Return a kernel that is set up as nbclient would start it. It takes over the streams."""
    # Libraries that read the command line meet these arguments in Jupyter.
    options = ["-f", "kernel.json", "--HistoryManager.hist_file=:memory:"]
    sys.argv = [ipykernel_launcher.__file__, *options]
    app: Any = KernelApp.instance(capture_fd_output=False)
    # No debugger can connect, and importing it would take a tenth of a second.
    with hidden("debugpy"):
        app.initialize([*options, "--Kernel._execute_sleep=0"])
    # The kernel's log goes to Jupyter's terminal, and never into a cell.
    app.log.disabled = True
    app.session.check_pid = False
    # It is made at its first use, in a folder that no fork may touch. IPython 8's may be a stub.
    getattr(app.shell.db, "keys", list)()
    return cast(KernelApp, app)
