"""The other end of the kernel's messages: nbclient, which makes them into a cell's outputs."""

import json
import os
import threading
from collections import deque
from collections.abc import Callable
from types import SimpleNamespace
from typing import Any

from nbclient import NotebookClient
from nbformat import NotebookNode, ValidationError

from .jupyter import KernelApp, Message


class FrontEnd:
    """This runs in the student's process, so that the limits on a cell also bound its messages."""

    def __init__(self, app: KernelApp) -> None:
        self._app, self._cells = app, list[NotebookNode]()
        client: Any = NotebookClient(NotebookNode(cells=self._cells), record_timing=False)
        self._client = client
        #: What nbclient sends to the kernel on behalf of an output widget.
        self._requests: deque[Message] = deque()
        channel = SimpleNamespace(send=self._requests.append)
        client.kc = SimpleNamespace(session=app.session, shell_channel=channel)
        self._request_id = ""
        self._lock = threading.RLock()
        self._pid = os.getpid()
        self._pass_to_parent: Callable[[bytes], object] = lambda line: None
        #: The kernel's reply to the latest cell. It is empty until the cell has ended.
        self.reply: dict[str, Any] = {}
        #: The numbers of the cells in which the latest one may have updated a display.
        self.updated: set[int] = set()
        app.iopub_thread.deliver = self.receive

    def move_in(self, pass_to_parent: Callable[[bytes], object]) -> None:
        """Start afresh in a forked kernel. The processes that it forks use `pass_to_parent`."""
        self._pid, self._pass_to_parent = os.getpid(), pass_to_parent
        self._cells.clear()

    @property
    def cell_number(self) -> int:
        return len(self._cells) - 1

    def outputs(self, cell_number: int) -> list[dict[str, Any]]:
        return list(self._cells[cell_number].outputs)

    async def execute(self, source: str, *, store_history: bool = True) -> None:
        """Run a cell as nbclient asks for it: with no keyboard, and going on after an error."""
        content = {"code": source, "store_history": store_history, "stop_on_error": False}
        request = self._app.session.msg("execute_request", content | {"allow_stdin": False})
        self._cells.append(NotebookNode(outputs=[]))
        self._request_id, self.reply, self.updated = request["msg_id"], {}, set()
        self._client.clear_before_next_output = False
        self._requests.append(request)
        while self._requests:
            await self._dispatch(self._requests.popleft())

    def end_cell(self) -> None:
        self._request_id = ""

    def print(self, text: str) -> None:
        """Add a line of ours to the cell. It bypasses the streams, which a cell can capture."""
        self._app.kernel.send_response(
            self._app.iopub_socket, "stream", {"name": "stdout", "text": text}
        )

    def receive(self, message: Message) -> None:
        if os.getpid() != self._pid:
            self._pass_to_parent(json.dumps(message | {"buffers": []}).encode() + b"\n")
        elif message["parent_header"].get("msg_id") != self._request_id:
            return  # as in nbclient, what an ended cell still sends is lost
        elif message["msg_type"] == "execute_reply":
            self.reply = message["content"]
        else:
            with self._lock:
                self._add_to_cell(message)

    def _add_to_cell(self, message: Message) -> None:
        if display_id := (message["content"].get("transient") or {}).get("display_id"):
            self.updated.update(self._client._display_id_map.get(display_id, ()))
        try:
            self._client.process_message(message, self._cells[-1], self.cell_number)
        except ValidationError:  # nbclient would give up on the whole notebook
            self.print("(An output that is not valid in a notebook is left out.)\n")

    async def _dispatch(self, request: Message) -> None:
        kernel = self._app.kernel
        kernel.set_parent([], request, channel="shell")
        kernel.pre_handler_hook()
        try:
            handler = kernel.shell_handlers[request["msg_type"]]
            if pending := handler(self._app.iopub_socket, [], request | {"buffers": []}):
                await pending
        finally:
            kernel.post_handler_hook()
