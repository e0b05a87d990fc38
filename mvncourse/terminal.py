"""What the command prints."""

import re
import time
from collections.abc import Iterable, Iterator
from datetime import timedelta
from pathlib import Path
from typing import TypeVar

from rich import box, progress
from rich.console import Console
from rich.table import Table

Item = TypeVar("Item")

# Students choose their file names, so nothing is read as markup.
console = Console(markup=False, emoji=False, highlight=False)


def say(line: str = "", style: str | None = None) -> None:
    console.print(_printable(line), style=style, soft_wrap=True)


def say_list(heading: str, lines: list[str]) -> None:
    if lines:
        say()
        say(heading, style="bold")
        # Rich takes a fifth of a millisecond for each line.
        console.file.write("".join(f"  {_printable(line)}\n" for line in lines))
        console.file.flush()


def say_table(headers: list[str], rows: list[list[str]]) -> None:
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for position, header in enumerate(headers):
        table.add_column(header, justify="right" if position else "left", overflow="fold")
    for row in rows:
        table.add_row(*map(_printable, row))
    console.print(table)


def short(path: Path) -> str:
    """Return the path relative to the current folder, if it lies inside."""
    path = path.resolve()
    return str(path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) else path)


def counted(number: int, noun: str) -> str:
    return f"{number} {noun}{'' if number == 1 else 's'}"


def with_progress(
    items: Iterable[Item], total: int, doing: str, *, log: bool = True
) -> Iterator[Item]:
    """Yield the items, with a bar in a terminal, or else with `log` a line at each tenth."""
    if console.is_terminal:
        columns = (
            progress.TextColumn(doing),
            progress.BarColumn(),
            progress.MofNCompleteColumn(),
            progress.TimeRemainingColumn(),
            progress.TextColumn("remaining"),
        )
        with progress.Progress(*columns, console=console, transient=True) as bar:
            yield from bar.track(items, total)
        return
    start = time.monotonic()
    for done, item in enumerate(items, start=1):
        yield item
        if log and 10 * done // total > 10 * (done - 1) // total:
            left = timedelta(seconds=round((time.monotonic() - start) * (total - done) / done))
            say(f"  {doing} {done}/{total}, {left} remaining")


def _printable(text: str) -> str:
    """Replace control characters, and what this terminal cannot encode."""
    text = re.sub(r"[\x00-\x1f\x7f-\x9f]", "?", text)
    return text.encode(console.encoding, "replace").decode(console.encoding)
