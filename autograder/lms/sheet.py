"""A grid of cells, of which single ones can be changed while all else stays."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass


@dataclass(eq=False)
class Row:
    """The cells' texts. Past its end, a row has empty ones."""

    position: int
    texts: list[str]

    def __getitem__(self, column: int) -> str:
        return self.texts[column] if column < len(self.texts) else ""

    def __iter__(self) -> Iterator[str]:
        return iter(self.texts)


class Sheet(ABC):
    rows: Sequence[Row]

    @abstractmethod
    def put(self, row: Row, column: int, number: float) -> str:
        """Write the number, to two decimals, and return it as the file has it."""

    @abstractmethod
    def to_bytes(self) -> bytes: ...


def two_decimals(number: float) -> str:
    return f"{number:.2f}".rstrip("0").rstrip(".")
