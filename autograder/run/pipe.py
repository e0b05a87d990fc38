"""Messages of plain data on a socket: two lengths, then JSON, then the bytes of its arrays."""

import socket
import struct
import time
from typing import Any

from ..checking import plain

# Decoded JSON takes many times its size, so it gets far less room than arrays do.
MAX_JSON_BYTES = 4 * 2**20
MAX_ARRAY_BYTES = 32 * 2**20
_LARGE = 2**16
_LENGTHS = struct.Struct("!II")


def send(pipe: socket.socket, message: dict[str, Any], deadline: float | None = None) -> None:
    arrays = bytearray()
    text = plain.dumps(message, arrays)
    _limit(pipe, deadline)
    pieces: list[bytes | bytearray] = [_LENGTHS.pack(len(text), len(arrays)) + text, arrays]
    # Each send wakes the other side, and each copy of a large array takes new pages.
    for piece in pieces if len(arrays) > _LARGE else [b"".join(pieces)]:
        pipe.sendall(piece)


def receive(
    pipe: socket.socket, deadline: float | None = None, *, trusted: bool = False
) -> dict[str, Any]:
    """Read a message, or raise TimeoutError, EOFError if the peer left, ValueError on rubbish."""
    text_length, arrays_length = _LENGTHS.unpack(_read(pipe, _LENGTHS.size, deadline))
    if not trusted and (text_length > MAX_JSON_BYTES or arrays_length > MAX_ARRAY_BYTES):
        raise ValueError("the message is too long")
    text = _read(pipe, text_length, deadline)
    message = plain.loads(text, _read(pipe, arrays_length, deadline))
    if not isinstance(message, dict):
        raise ValueError("the message is not a table")
    return message


def _read(pipe: socket.socket, length: int, deadline: float | None) -> bytearray:
    content = bytearray(length)
    rest = memoryview(content)
    while rest:
        _limit(pipe, deadline)
        if not (count := pipe.recv_into(rest)):
            raise EOFError
        rest = rest[count:]
    return content


def _limit(pipe: socket.socket, deadline: float | None) -> None:
    remaining = None if deadline is None else deadline - time.monotonic()
    if remaining is not None and remaining <= 0:
        raise TimeoutError
    # Each change is a system call, and a tenth of a second more or less does not matter.
    current = pipe.gettimeout()
    if remaining != current and not (remaining and current and abs(remaining - current) < 0.1):
        pipe.settimeout(remaining)
