"""Reading a TOML file as people type and save it."""

import re
import tomllib
from pathlib import Path
from typing import Any

from ..common.encodings import guess_encoding
from ..common.errors import CourseError

#: A value with a year in it, and no quotes. Strings and comments come first, to be passed over.
_BARE_DATE = re.compile(
    r""""(?:[^"\\\n]|\\.)*"|'[^'\n]*'|#.*|"""
    r"""(?<==) *(?P<date>(?=[^=\n#}"'\[{]*?\b20\d\d\b)\w(?:[^=\n#},]|,(?![^=,\n#}]*=))*)"""
)


def parse_toml(path: Path) -> dict[str, Any]:
    lines = read_toml_text(path).splitlines()
    try:
        return tomllib.loads("\n".join(lines))
    except tomllib.TOMLDecodeError as error:
        # Before Python 3.14 the line's number is nowhere but in the message.
        number = re.search(r"at line (\d+)", str(error))
        line = lines[int(number[1]) - 1 if number else -1].strip()
        raise CourseError(f"{path} is not valid TOML: {error}. Mend the line: {line}") from None


def read_toml_text(path: Path) -> str:
    """Return the text, with quotes around each date that is not spelled as TOML demands."""
    content = path.read_bytes()
    encoding = guess_encoding(content)
    try:
        # A guessed code page could garble a student's id, and so lose their extension.
        text = encoding.decode(content) if encoding.is_unicode else content.decode("utf-8")
    except UnicodeDecodeError:
        raise CourseError(f"{path} is not in UTF-8. Save it again with that encoding.") from None
    text = "\n".join(text.splitlines()) + "\n"
    return text if _is_toml(text) else _BARE_DATE.sub(_quoted_if_need_be, text)


def _quoted_if_need_be(match: re.Match[str]) -> str:
    if not match["date"] or _is_toml(f"value = {match['date']}"):
        return match[0]
    return f' "{match["date"].strip(" ,")}" '


def _is_toml(text: str) -> bool:
    try:
        tomllib.loads(text)
    except tomllib.TOMLDecodeError:
        return False
    return True
