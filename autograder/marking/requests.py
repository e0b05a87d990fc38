"""Reading a request's JSON into the dataclass that says what it must hold."""

import math
from dataclasses import fields, is_dataclass
from types import UnionType
from typing import Any, Literal, TypeVar, get_args, get_origin

Kind = TypeVar("Kind")
_MOST_CHARACTERS = 20_000


def checked(kind: type[Kind], body: Any) -> Kind:
    """Return the request, or raise ValueError."""
    request: Kind = _read(kind, body)
    return request


def _read(kind: Any, value: Any) -> Any:
    origin, arguments = get_origin(kind), get_args(kind)
    if origin is UnionType:
        return None if value is None else _read(arguments[0], value)
    if origin is list and isinstance(value, list):
        return [_read(arguments[0], each) for each in value]
    if origin is Literal and value in arguments:
        return value
    if is_dataclass(kind) and isinstance(value, dict):
        return kind(**{f.name: _read(f.type, value.get(f.name)) for f in fields(kind)})  # type: ignore[operator]
    if kind is float and type(value) in (int, float) and abs(value) < math.inf:
        return float(value)
    if kind is str and isinstance(value, str):
        if len(value) > _MOST_CHARACTERS:
            raise ValueError(f"A text may have {_MOST_CHARACTERS} characters at most.")
        return value.encode(errors="replace").decode().replace("\0", "")
    if kind in (int, bool) and type(value) is kind:
        return value
    raise ValueError("The request is not one that the marking page makes. Load the page again.")
