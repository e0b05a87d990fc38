"""A CSV file in which single cells can be changed, and every other byte stays.

The csv module cannot do that: it forgets how each cell was quoted and each line was ended.
"""

import codecs
import re
from collections.abc import Iterator
from dataclasses import dataclass

SEPARATORS = ",;\t|"
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}


@dataclass
class Row:
    raw: list[str]
    ending: str

    def __getitem__(self, column: int) -> str:
        text = self.raw[column].strip() if column < len(self.raw) else ""
        if len(text) > 1 and text[0] == text[-1] == '"':
            text = text[1:-1].replace('""', '"')
        return text.strip()

    def __iter__(self) -> Iterator[str]:
        return (self[column] for column in range(len(self.raw)))


class Sheet:
    def __init__(self, content: bytes, separator: str) -> None:
        self.separator = separator
        self._mark = next((mark for mark in _MARKS if content.startswith(mark)), b"")
        body = content[len(self._mark) :]
        self._encoding = _MARKS.get(self._mark) or _guess_encoding(body)
        self._errors = (
            "surrogatepass" if self._encoding.endswith(("-le", "-be")) else "surrogateescape"
        )
        self.rows = list(_rows(body.decode(self._encoding, self._errors), separator))

    def put(self, row: Row, column: int, number: str) -> None:
        row.raw += [""] * (column + 1 - len(row.raw))
        models = [row.raw[column]] if row.raw[column] else [cell for cell in row.raw if cell]
        was_quoted = all(cell.startswith('"') for cell in models)
        row.raw[column] = f'"{number}"' if was_quoted or self.separator in number else number

    def to_bytes(self) -> bytes:
        text = "".join(self.separator.join(row.raw) + row.ending for row in self.rows)
        return self._mark + text.encode(self._encoding, self._errors)


def _guess_encoding(body: bytes) -> str:
    if 0 in body[:200]:
        return "utf-16-le" if body[1:200:2].count(0) > body[:200:2].count(0) else "utf-16-be"
    try:
        body.decode("utf-8")
    except UnicodeDecodeError:
        # Any one-byte encoding gives the bytes back. The choice matters only for matching names.
        return max(("cp1252", "mac_roman", "cp850"), key=lambda page: _small_letters(body, page))
    return "utf-8"


def _small_letters(body: bytes, encoding: str) -> int:
    return len(re.findall("[ß-öø-ÿ]", body.decode(encoding, "replace")))


def _rows(text: str, separator: str) -> Iterator[Row]:
    mark = re.escape(separator)
    cell = re.compile(rf'( *"(?:[^"]+|"")*+"[^{mark}\r\n]*|[^{mark}\r\n]*)({mark}|\r*\n|\r|\Z)')
    raw, position = [], 0
    while match := cell.match(text, position):
        raw.append(match[1])
        position = match.end()
        if match[2] != separator:
            yield Row(raw, match[2])
            raw = []
            if position == len(text):
                return
