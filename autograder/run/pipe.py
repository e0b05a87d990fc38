"""Messages of plain data on a socket, each preceded by its length."""

import socket
import time
from typing import Any

from ..checking import plain

MAX_MESSAGE_BYTES = 64 * 2**20


def send(pipe: socket.socket, message: dict[str, Any], deadline: float | None = None) -> None:
    content = plain.dumps(message)
    _limit(pipe, deadline)
    pipe.sendall(len(content).to_bytes(4) + content)


def receive(pipe: socket.socket, deadline: float | None = None) -> dict[str, Any]:
    """Raises TimeoutError at the deadline, EOFError if the peer is gone, ValueError on rubbish."""
    length = int.from_bytes(_read(pipe, 4, deadline))
    if length > MAX_MESSAGE_BYTES:
        raise ValueError("the message is too long")
    message = plain.loads(_read(pipe, length, deadline))
    if not isinstance(message, dict):
        raise ValueError("the message is not a table")
    return message


def _read(pipe: socket.socket, length: int, deadline: float | None) -> bytes:
    content = bytearray()
    while len(content) < length:
        _limit(pipe, deadline)
        chunk = pipe.recv(min(length - len(content), 2**20))
        if not chunk:
            raise EOFError
        content += chunk
    return bytes(content)


def _limit(pipe: socket.socket, deadline: float | None) -> None:
    remaining = None if deadline is None else deadline - time.monotonic()
    if remaining is not None and remaining <= 0:
        raise TimeoutError
    pipe.settimeout(remaining)
