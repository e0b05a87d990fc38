"""Reading `course.toml`."""

import math
import tomllib
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from .errors import CourseError

FORMAT = 1
_KEYS = {
    "course": ("title", "book_url", "personal_numbers"),
    "limits": ("cell_seconds", "notebook_seconds", "memory_mb"),
}


@dataclass(frozen=True)
class Limits:
    cell_seconds: float = 30
    notebook_seconds: float = 600
    memory_mb: float = 4096


@dataclass(frozen=True)
class Settings:
    title: str = ""
    book_url: str = ""
    personal_numbers: bool = False
    limits: Limits = Limits()


def read_settings(path: Path) -> Settings:
    if not path.exists():
        return Settings()
    document = parse_toml(path)
    if (found := document.pop("format", FORMAT)) != FORMAT:
        raise CourseError(
            f"{path} has format = {found!r}, and this mvncourse reads {FORMAT}. Upgrade mvncourse."
        )
    for table, values in document.items():
        if table not in _KEYS or not isinstance(values, dict):
            raise CourseError(
                f"{path}: {table} is not known. Use the tables [course] and [limits]."
            )
        for key, value in values.items():
            if fault := _fault(table, key, value):
                raise CourseError(f"{path}: {table}.{key} {fault}.")
    return Settings(**document.get("course", {}), limits=Limits(**document.get("limits", {})))


def parse_toml(path: Path) -> dict[str, Any]:
    content = path.read_bytes()
    encoding = "utf-16" if content[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig"
    try:
        return tomllib.loads("\n".join(content.decode(encoding).splitlines()))
    except UnicodeDecodeError:
        raise CourseError(f"{path} is not in UTF-8. Save it again with that encoding.") from None
    except tomllib.TOMLDecodeError as error:
        raise CourseError(f"{path} is not valid TOML: {error}. Mend that line.") from None


def _fault(table: str, key: str, value: Any) -> str | None:
    if key not in _KEYS[table]:
        return f"is not a setting. [{table}] takes {', '.join(_KEYS[table])}"
    if table == "limits":
        valid = type(value) in (int, float) and 0 < value < math.inf
        return None if valid else f"must be a positive number, not {value!r}"
    if key == "personal_numbers":
        return None if isinstance(value, bool) else f"must be true or false, not {value!r}"
    if not isinstance(value, str):
        return f"must be text in quotes, not {value!r}"
    if key == "book_url" and value and not value.startswith(("https://", "http://")):
        return f"must start with https:// or http://, or be empty, not {value!r}"
    return None
