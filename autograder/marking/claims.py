"""What each open page is looking at, so that no answer is given to two markers."""

import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from ..common.storage import read_json, write_json

#: A browser lets a tab in the background speak up only once a minute.
_SECONDS = 100
_SECONDS_AFTER_RESTART = 20


@dataclass(frozen=True)
class Visitor:
    marker: str
    #: Made up by the page each time that it is loaded.
    tab: str


@dataclass(frozen=True)
class _Claim:
    marker: str
    item: str
    until: float
    #: Whether it is from before a restart, and its page has not been heard from since.
    is_restored: bool = False


class Claims:
    def __init__(self, path: Path, clock: Callable[[], float] = time.monotonic) -> None:
        self._path, self._clock = path, clock
        until = clock() + _SECONDS_AFTER_RESTART
        self._by_tab = {
            tab: _Claim(marker, item, until, is_restored=True)
            for tab, (marker, item) in read_json(path).items()
        }

    def hold(self, visitor: Visitor, item: str) -> None:
        """Claim the item in place of the page's last one. An empty item lets go."""
        before = self._by_tab.pop(visitor.tab, None)
        self._by_tab = {tab: c for tab, c in self._by_tab.items() if c.until > self._clock()}
        if item:
            self._by_tab[visitor.tab] = _Claim(visitor.marker, item, self._clock() + _SECONDS)
        if item != (before.item if before else ""):
            with suppress(OSError):  # a save over another's is refused in any case
                write_json(self._path, {t: [c.marker, c.item] for t, c in self._by_tab.items()})

    def of_others(self, visitor: Visitor) -> dict[str, str]:
        """Return the items that other pages have open, each with its marker."""
        return {
            claim.item: claim.marker
            for tab, claim in self._by_tab.items()
            if tab != visitor.tab
            and claim.until > self._clock()
            and not (claim.is_restored and claim.marker == visitor.marker)
        }
