"""The only data that passes between student code and the judge: JSON, arrays and seeds."""

import base64
import json
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

_ARRAY_TYPES = {"b": "<i8", "i": "<i8", "u": "<i8", "f": "<f8", "c": "<c16"}


@dataclass(frozen=True)
class Seed:
    """Stands for a NumPy Generator among the arguments of a call."""

    value: int

    def __repr__(self) -> str:
        return f"np.random.default_rng({self.value})"


def dumps(value: Any, arrays: bytearray | None = None) -> bytes:
    """Encode `value` as JSON. With `arrays`, the contents of arrays are appended there instead."""
    return json.dumps(value, default=partial(_encode, arrays)).encode("ascii")


def loads(data: bytes | bytearray, arrays: bytearray | None = None) -> Any:
    """Decode `data`, which may be hostile. Whatever is wrong with it, the error is a ValueError."""
    stream = None if arrays is None else _Stream(arrays)
    try:
        return json.loads(data, object_hook=partial(_decode, stream))
    except (KeyError, TypeError, OverflowError, RecursionError) as error:
        raise ValueError("not plain data") from error


class _Stream:
    """This hands out each byte once, so that a short message cannot swell, and copies none."""

    def __init__(self, content: bytearray) -> None:
        self._rest = memoryview(content)

    def read(self, count: int) -> memoryview:
        first = self._rest[:count]
        self._rest = self._rest[len(first) :]
        return first


def _encode(arrays: bytearray | None, value: object) -> Any:
    if hasattr(value, "as_plain_data"):  # it is worked out only when it is needed
        return value.as_plain_data()
    if isinstance(value, Seed):
        return {"$seed": value.value}
    if isinstance(value, np.generic):
        return value.item()
    if not (isinstance(value, np.ndarray) and value.dtype.kind in _ARRAY_TYPES):
        kind = type(value).__name__
        raise TypeError(f"{kind} is not plain data: use numbers, strings and arrays")
    dtype = _ARRAY_TYPES[value.dtype.kind]
    content = np.ascontiguousarray(value, dtype).reshape(-1).view(np.uint8).data
    fields = {"dtype": dtype, "shape": value.shape}
    if arrays is None:
        return fields | {"$array": base64.b64encode(content).decode("ascii")}
    arrays += content
    return fields | {"$array": len(content)}


def _decode(arrays: _Stream | None, fields: dict[str, Any]) -> Any:
    if "$seed" in fields:
        return Seed(int(fields["$seed"]))
    if "$array" not in fields:
        return fields
    if fields["dtype"] not in _ARRAY_TYPES.values():
        raise ValueError("not an array of numbers")
    stored = fields["$array"]
    content = bytearray(base64.b64decode(stored)) if arrays is None else arrays.read(stored)
    return np.frombuffer(content, fields["dtype"]).reshape(fields["shape"])
