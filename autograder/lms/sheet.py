"""A CSV file in which single cells can be changed, and every other byte stays.

The csv module cannot do that: it forgets how each cell was quoted and each line was ended.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from ..common.encodings import guess_encoding

SEPARATORS = ",;\t|"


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
        self._encoding = guess_encoding(content)
        text = self._encoding.decode(content, self._encoding.lossless_errors)
        self.rows = list(_rows(text, separator))

    def put(self, row: Row, column: int, number: str) -> None:
        row.raw += [""] * (column + 1 - len(row.raw))
        models = [row.raw[column]] if row.raw[column] else [cell for cell in row.raw if cell]
        was_quoted = all(cell.startswith('"') for cell in models)
        row.raw[column] = f'"{number}"' if was_quoted or self.separator in number else number

    def to_bytes(self) -> bytes:
        text = "".join(self.separator.join(row.raw) + row.ending for row in self.rows)
        return self._encoding.encode(text, self._encoding.lossless_errors)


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
