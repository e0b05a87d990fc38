"""The only data that passes between student code and the judge: JSON, arrays and seeds."""

import base64
import json
from dataclasses import dataclass
from typing import Any

import numpy as np

_ARRAY_TYPES = {"b": "<i8", "i": "<i8", "u": "<i8", "f": "<f8", "c": "<c16"}


@dataclass(frozen=True)
class Seed:
    """Stands for a NumPy Generator among the arguments of a call."""

    value: int

    def __repr__(self) -> str:
        return f"np.random.default_rng({self.value})"


def dumps(value: Any) -> bytes:
    return json.dumps(value, default=_encode).encode("ascii")


def loads(data: bytes) -> Any:
    """Decode `data`, which may be hostile. Whatever is wrong with it, the error is a ValueError."""
    try:
        return json.loads(data, object_hook=_decode)
    except (KeyError, TypeError, OverflowError, RecursionError) as error:
        raise ValueError("not plain data") from error


def _encode(value: object) -> Any:
    if isinstance(value, Seed):
        return {"$seed": value.value}
    if isinstance(value, np.generic):
        return value.item()
    if isinstance(value, np.ndarray) and value.dtype.kind in _ARRAY_TYPES:
        dtype = _ARRAY_TYPES[value.dtype.kind]
        content = base64.b64encode(value.astype(dtype).tobytes()).decode("ascii")
        return {"$array": content, "dtype": dtype, "shape": value.shape}
    raise TypeError(f"{type(value).__name__} is not plain data: use numbers, strings and arrays")


def _decode(fields: dict[str, Any]) -> Any:
    if "$seed" in fields:
        return Seed(int(fields["$seed"]))
    if "$array" not in fields:
        return fields
    if fields["dtype"] not in _ARRAY_TYPES.values():
        raise ValueError("not an array of numbers")
    content = bytearray(base64.b64decode(fields["$array"]))
    return np.frombuffer(content, fields["dtype"]).reshape(fields["shape"])
