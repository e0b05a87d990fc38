"""Trying edits until one passes.

The budget counts work and not time, so that a regrade on any machine finds the same. Its unit is
about a microsecond.
"""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np

from ..answers import Answers
from ..verdict import Wrong
from .edits import ranked_edits
from .sites import Code, Edit

Ask = Callable[[dict[str, Any]], dict[str, Any]]
Trial = partial[None]

BUDGET = 1_000_000
_PER_REQUEST, _PER_CHARACTER, _PER_STEP, _PER_ENTRY, _PER_EDIT = 250, 0.3, 2.5, 0.12, 12
#: An edit may make an n×n array of n draws, so these stay small.
_DRAWS, _DRAWS_TO_CONFIRM = (60, 240, 1000), 5000
_SECOND_EDITS, _PLAUSIBLE = 4, 2.6


class OutOfBudget(Exception):
    pass


class _Measured(Exception):
    """The trial counts steps itself, so ours would not be counted. It is left out."""


@dataclass(frozen=True)
class Repair:
    #: The edits in the order of their making, each with the program that it was made in.
    steps: tuple[tuple[Code, Edit], ...]
    #: If not, it mends the fault that was shown, and another then comes to light.
    is_whole: bool = True

    @property
    def source(self) -> str:
        code, edit = self.steps[-1]
        return code.edited(edit)


@dataclass(frozen=True, order=True)
class _Progress:
    trials_passed: int
    has_numbers: bool
    right_share: float
    shape: tuple[int, ...] = field(default=(), compare=False)


#: What earlier searches found and spent, by the code and the fault that they were for.
PastSearches = dict[tuple[object, ...], tuple[Repair | None, float]]


class Search:
    """The search for one answer. `ask` and `given` are as in `Answers`."""

    def __init__(
        self,
        ask: Ask,
        given: Mapping[str, Any],
        name: str,
        source: str,
        sound: Collection[str],
        past: PastSearches,
    ) -> None:
        self._past = past
        #: The names that have checks of their own, and are not to be edited.
        self.sound = sound
        self._ask, self._given, self._name, self.source = ask, given, name, source
        self.spent = 0.0
        self._last_reply: dict[str, Any] = {}
        self._draws = _DRAWS[0]
        self._changes_arguments = False

    def repair(
        self, failed: Trial, required: Sequence[Trial], fresh: Sequence[Trial], most: float = BUDGET
    ) -> Repair | None:
        """Return edits that pass the `failed` trial, the `required` ones and then the `fresh`."""
        self._trials = [failed, *(each for each in required if each is not failed)]
        end = min(self.spent + most, BUDGET)
        self._fresh, self._tried = fresh, {self.source}
        # The fewest draws that show the fault are enough to turn most edits down.
        self._draws = next((n for n in _DRAWS if self._fault(self.source, failed, n)), 0)
        if not self._draws:
            return None
        start, before = self._progress(self.source), self.spent
        fault = (*(each.func for each in self._trials), start.has_numbers, most)
        key = (self._name, self.source, frozenset(self.sound), fault)
        if key in self._past:
            found, cost = self._past[key]
            if found is None or self._holds_here(found, start):
                self.spent = before + cost
                return found
        found = self._search(start, end)
        self._past[key] = found, self.spent - before
        return found

    def _holds_here(self, repair: Repair, start: _Progress) -> bool:
        """Tell whether edits that were found on a classmate's inputs do as well on these."""
        progress = self._progress(repair.source)
        if progress.trials_passed == len(self._trials):
            return repair.is_whole and self._is_confirmed(repair.source)
        return not repair.is_whole and progress > start and _is_nearer(progress, start)

    def _search(self, start: _Progress, end: float) -> Repair | None:
        found, promising = self._try_edits((), start, self.spent + 0.7 * (end - self.spent))
        chosen = sorted(promising, key=lambda each: each[0], reverse=True)[:_SECOND_EDITS]
        for at, (progress, first) in enumerate(chosen if not found else []):
            share = (end - self.spent) / min(len(chosen) - at, 2)
            if found := self._try_edits(first.steps, progress, self.spent + share)[0]:
                break
        if found := found or self._try_edits((), start, end)[0]:
            return found
        for progress, first in chosen[:1] if start.has_numbers else ():
            if _is_nearer(progress, start) and first.steps[0][1].rank <= _PLAUSIBLE:
                return replace(first, is_whole=False)
        return None

    def passes(self, source: str, trials: Sequence[Trial]) -> bool:
        return not any(self._fault(source, each, _DRAWS[-1]) for each in trials)

    def probe(self, source: str, trial: Trial) -> tuple[Code, int]:
        """Return the program with what its expressions came to, and the line of any exception."""
        self._fault(source, trial, self._draws or _DRAWS[0], is_probe=True)
        kinds, line = self._last_reply.get("kinds"), self._last_reply.get("line")
        return Code(source, kinds if isinstance(kinds, dict) else {}), line if type(
            line
        ) is int else 0

    def _try_edits(
        self, earlier: tuple[tuple[Code, Edit], ...], start: _Progress, until: float
    ) -> tuple[Repair | None, list[tuple[_Progress, Repair]]]:
        promising: list[tuple[_Progress, Repair]] = []
        if self.spent >= until:
            return None, promising
        source = Repair(earlier).source if earlier else self.source
        code, raised_at = self.probe(
            source, self._trials[min(start.trials_passed, len(self._trials) - 1)]
        )
        edits = ranked_edits(code, raised_at, self.sound)
        self.spent += _PER_EDIT * len(edits)
        for edit in edits:
            if self.spent >= until:
                break
            if (edited := code.edited(edit)) in self._tried:
                continue
            self._tried.add(edited)
            progress, repair = self._progress(edited), Repair((*earlier, (code, edit)))
            if progress.trials_passed == len(self._trials):
                if self._is_confirmed(edited):
                    return repair, promising
            elif progress > start:
                promising.append((progress, repair))
        return None, promising

    def _progress(self, source: str) -> _Progress:
        self.spent += _PER_CHARACTER * len(source)
        for passed, trial in enumerate(self._trials):
            if fault := self._fault(source, trial, self._draws):
                value = self._last_reply.get("value")
                has_numbers = isinstance(value, np.ndarray) and bool(np.isfinite(value).all())
                return _Progress(
                    passed,
                    has_numbers,
                    round(float(fault.right_share), 3),
                    getattr(value, "shape", ()),
                )
        return _Progress(len(self._trials), True, 1)

    def _is_confirmed(self, source: str) -> bool:
        """Pass more and more draws, and then new inputs with the bans in force."""
        for draws in (n for n in _DRAWS[1:] if n > self._draws):
            if any(self._fault(source, each, draws) for each in self._trials if _has_draws(each)):
                return False
        return not any(
            self._fault(source, each, _DRAWS_TO_CONFIRM, is_strict=True) for each in self._fresh
        )

    def _fault(
        self,
        source: str,
        trial: Trial,
        draws: int,
        *,
        is_probe: bool = False,
        is_strict: bool = False,
    ) -> Wrong | None:
        def ask(request: dict[str, Any]) -> dict[str, Any]:
            if request["name"] != self._name:
                return self._ask(request)
            if request.get("measure"):
                raise _Measured
            edited = {"program": source, "probe": is_probe} | _limits(request)
            reply = self._last_reply = self._ask(
                request | edited | ({} if is_strict else {"forbid": {}})
            )
            steps, value = reply.get("all_steps"), reply.get("value")
            entries = value.size if isinstance(value, np.ndarray) else 0
            entries += sum(getattr(each, "size", 0) for each in request.get("arguments", []))
            self.spent += _PER_REQUEST + _PER_ENTRY * entries
            is_changed = reply.get("changed") is True
            if source == self.source:
                self._changes_arguments |= is_changed
            elif is_changed and not self._changes_arguments:
                return {"status": "blank"}  # one fault in place of another is no repair
            self.spent += _PER_STEP * max(steps, 0) if type(steps) is int else 0
            if self.spent > 2 * BUDGET:
                raise OutOfBudget
            return reply

        answers = Answers(ask, self._given)
        answers.explains, answers.most_draws = False, draws
        try:
            with np.errstate(all="ignore"):
                trial(answers)
        except Wrong as wrong:
            return wrong
        except _Measured:
            pass
        return None


def _is_nearer(progress: _Progress, start: _Progress) -> bool:
    # An entry does not come out right by chance, though a shape may.
    return progress.shape == start.shape or progress.trials_passed > 0


def _has_draws(trial: Trial) -> bool:
    arguments = trial.keywords.get("arguments")
    return isinstance(arguments, Mapping) and any(
        type(value) is int and value > _DRAWS[0] for value in arguments.values()
    )


def _limits(request: dict[str, Any]) -> dict[str, int]:
    sizes = [a if type(a) is int else getattr(a, "size", 0) for a in request.get("arguments", [])]
    largest = max(sizes, default=1000)
    return {
        "most_steps": 3000 + 40 * largest + 60 * request.get("times", 0),
        "most_entries": 1000 + 8 * largest,
    }
