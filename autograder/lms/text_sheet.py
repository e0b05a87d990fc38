"""A CSV file in which single cells can be changed, and every other byte stays.

The csv module cannot do that: it forgets how each cell was quoted and each line was ended.
"""

import re
from collections import Counter
from collections.abc import Iterator
from functools import cached_property

from ..common.encodings import LATIN_CODE_PAGES, guess_encoding
from .sheet import Row, Sheet, two_decimals

SEPARATORS = ",;\t|"


class TextSheet(Sheet):
    def __init__(self, content: bytes, separator: str) -> None:
        self._separator = separator
        self._encoding = guess_encoding(content, LATIN_CODE_PAGES)
        text = self._encoding.decode(content, self._encoding.lossless_errors)
        self._lines = list(_lines(text, separator))
        self.rows = [Row(at, list(map(_text, raw))) for at, (raw, _) in enumerate(self._lines)]

    def put(self, row: Row, column: int, number: float) -> str:
        text = two_decimals(number).replace(".", self._decimal_separator)
        raw, _ = self._lines[row.position]
        raw += [""] * (column + 1 - len(raw))
        models = [raw[column]] if raw[column] else [cell for cell in raw if cell]
        was_quoted = all(cell.startswith('"') for cell in models)
        raw[column] = f'"{text}"' if was_quoted or self._separator in text else text
        return text

    def to_bytes(self) -> bytes:
        text = "".join(self._separator.join(raw) + ending for raw, ending in self._lines)
        return self._encoding.encode(text, self._encoding.lossless_errors)

    @cached_property
    def _decimal_separator(self) -> str:
        """The one that the file uses, or else the one that goes with its cell separator."""
        matches = (re.fullmatch(r"\d+([.,])\d\d?", cell) for row in self.rows for cell in row)
        seen = Counter(match[1] for match in matches if match)
        usual = "," if self._separator == ";" else "."
        return max([usual, ",", "."], key=seen.__getitem__)


def _text(raw: str) -> str:
    text = raw.strip()
    if len(text) > 1 and text[0] == text[-1] == '"':
        text = text[1:-1].replace('""', '"')
    return text.strip()


def _lines(text: str, separator: str) -> Iterator[tuple[list[str], str]]:
    """Yield each line's cells as they are written, and its ending."""
    mark = re.escape(separator)
    cell = re.compile(rf'( *"(?:[^"]+|"")*+"[^{mark}\r\n]*|[^{mark}\r\n]*)({mark}|\r*\n|\r|\Z)')
    raw, position = [], 0
    while match := cell.match(text, position):
        raw.append(match[1])
        position = match.end()
        if match[2] != separator:
            yield raw, match[2]
            raw = []
            if position == len(text):
                return
