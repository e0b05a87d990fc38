"""Numbers of one's own, derived from the id that a student types."""

import hashlib
import unicodedata
from collections.abc import Callable, Mapping
from typing import Any, TypeAlias

from numpy.typing import NDArray

ID_VARIABLE = "student_id"
NO_ID = f"You have numbers of your own. Type your id into the cell of {ID_VARIABLE}, and run it."

#: Makes a question's data from a student's ticket, or the standard data from None. The ticket is
#: a huge integer and not a Generator, whose draws may differ between versions of NumPy.
Maker: TypeAlias = Callable[[int | None], NDArray[Any]]


def normalize_student_id(student: str) -> str:
    """Return the id without case, spaces and leading zeros, which do not tell two ids apart."""
    plain = "".join(unicodedata.normalize("NFKC", student).casefold().split())
    return (plain.lstrip("0") or "0") if plain.isdigit() else plain


def data_for(student: str | None, makers: Mapping[str, Maker]) -> dict[str, NDArray[Any]]:
    """Return the data of this student, or the standard data for None."""
    ticket = None
    if student is not None:
        digest = hashlib.sha256(normalize_student_id(student).encode(errors="replace")).digest()
        ticket = int.from_bytes(digest, "big")
    return {name: make(ticket) for name, make in makers.items()}


def typed_id(ask: Callable[[dict[str, Any]], dict[str, Any]]) -> str:
    """Return what the student gave as their id, which may be nothing."""
    text = ask({"name": ID_VARIABLE, "as_text": True}).get("text")
    return "".join(filter(str.isprintable, text[:200])).strip() if isinstance(text, str) else ""
