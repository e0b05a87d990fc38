"""Adding to a verdict what is wrong: a known mistake, else the smallest repair, else the place."""

import ast
import difflib
import re
from collections.abc import Callable, Collection, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cache, partial
from typing import Any

import numpy as np

from ..answers import Answers
from ..question import Part
from ..verdict import Finding, Interrupted, Verdict, Wrong
from . import slips
from .search import BUDGET, Ask, OutOfBudget, PastSearches, Repair, Search, Trial
from .sites import Code

_MOST_CHARACTERS = 6000


@dataclass
class Explainer:
    """This explains one notebook's verdicts, in the order of its questions."""

    ask: Ask
    #: In practice the repair is withheld, and there is time to find the line of a known mistake.
    is_practice: bool
    #: The names that any check has asked for.
    checked: Collection[str] = ()
    #: The names that have failed their checks. In practice each has its code, which may change.
    failed: dict[str, str] = field(default_factory=dict)
    #: A grader shares these among the class, so that identical code is searched once.
    past_searches: PastSearches = field(default_factory=dict)

    def explained(
        self,
        verdict: Verdict,
        parts: Sequence[Part],
        fresh_parts: Callable[[], Sequence[Part]],
        given: Mapping[str, Any],
    ) -> Verdict:
        """Return the verdict with its hints. `fresh_parts` gives the same parts on other inputs."""
        findings = list(verdict.findings)
        if len(findings) != len(parts):  # it was stopped
            return verdict
        searches: dict[str, Search] = {}
        repairs: dict[str, Repair] = {}
        # A hint is a courtesy. Whatever goes wrong in looking for one, the verdict stands.
        with suppress(Exception):
            for at, finding in enumerate(verdict.findings):
                if finding.status == "wrong":
                    case = _Case(self, findings, at, parts, fresh_parts, given, searches, repairs)
                    findings[at] = case.explained()
        return replace(verdict, findings=findings)

    def source_of(self, name: str) -> str:
        """Return the code behind the name, or nothing if that does more than compute."""
        source = self.ask({"name": name, "about": True}).get("source") if name else None
        return source if isinstance(source, str) and len(source) <= _MOST_CHARACTERS else ""

    def failed_in(self, source: str, but: str) -> list[str]:
        """Return the other names in the code that have failed, and have not been changed since."""
        used = set(re.findall(r"(?<![.\w])\w+", source)) - {but}
        names = [name for name in self.failed if name in used]
        return [n for n in names if not self.is_practice or self.failed[n] == self.source_of(n)]


@dataclass
class _Case:
    """One part that has failed."""

    explainer: Explainer
    findings: list[Finding]
    at: int
    parts: Sequence[Part]
    fresh_parts: Callable[[], Sequence[Part]]
    given: Mapping[str, Any]
    #: By the answer's name. The parts of one answer share a budget.
    searches: dict[str, Search]
    #: By the answer's name, the latest that mended a part.
    repairs: dict[str, Repair]

    def explained(self) -> Finding:
        finding, trials = self.findings[self.at], self.parts[self.at].trials
        name, failed = finding.subject, trials[finding.trial]
        explainer = self.explainer
        source = cache(partial(explainer.source_of, name))
        upstream = explainer.failed_in(source(), but=name) if explainer.failed else []
        is_detail = self.parts[self.at].needs_first or self.parts[self.at].needs_all
        if name and not is_detail:  # a detail spoils no other answer
            explainer.failed[name] = source() if explainer.is_practice else ""
        if finding.mistake and not self._name_holds(trials, failed, finding.mistake):
            finding = replace(finding, mistake="", advice="")
        if upstream:
            return replace(
                finding,
                hint=f"It uses your {upstream[0]}, which fails its own check. Mend that first.",
            )

        if (finding.mistake and not explainer.is_practice) or not source():
            return finding
        sound = set(self.explainer.checked) - {name}
        # In practice the variables that the code uses may have changed since the last check.
        past = {} if explainer.is_practice else explainer.past_searches
        search = Search(explainer.ask, self.given, name, source(), sound, past)
        search = self.searches.setdefault(name, search)
        with suppress(OutOfBudget, Interrupted):
            repair = self._repair(search, failed)
            # Beside a name, an edit that only helps is more likely to mislead than to add to it.
            if repair and (repair.is_whole or not finding.mistake):
                return self._with_repair(finding, repair)
            if not finding.mistake:
                return _with_place(finding, *search.probe(source(), failed), sound)
        return finding

    def _name_holds(self, trials: Sequence[Trial], failed: Trial, mistake: str) -> bool:
        """Tell whether the mistake also explains the wrong results on the other inputs."""
        others = [each for each in trials[trials.index(failed) + 1 :] if each.func is failed.func]
        for trial in (each for each in others[:3] if each.keywords.get("lookalikes")):
            try:
                with np.errstate(all="ignore"):
                    trial(Answers(self.explainer.ask, self.given))
            except Wrong as wrong:
                is_comparable = "Your result" in wrong.shown and "shape" not in str(wrong)
                if is_comparable and getattr(wrong.mistake, "name", "") != mistake:
                    return False
        return True

    def _repair(self, search: Search, failed: Trial) -> Repair | None:
        """Look for edits that pass this part, and those that passed."""
        kept = [at for at, f in enumerate(self.findings) if at < self.at and f.status == "passed"]

        def trials_of(parts: Sequence[Part]) -> list[Trial]:
            return [trial for at in (self.at, *kept) for trial in parts[at].trials]

        subject = self.findings[self.at].subject
        # An exception fails every result, and an edit that only gets past it would pass some.
        earlier = self.repairs.get(subject)
        if earlier and search.passes(earlier.source, trials_of(self.parts)):
            return earlier
        also_failed = [
            part.trials[finding.trial]
            for part, finding in list(zip(self.parts, self.findings, strict=True))[self.at + 1 :]
            if finding.status == "wrong" and finding.subject == subject
        ]
        required, fresh = trials_of(self.parts), trials_of(self.fresh_parts())
        # Where only one line can be to blame, the search has little to add.
        is_one_line = len(_computing(Code(search.source, {}), search.sound)) == 1
        found = search.repair(failed, required, fresh, BUDGET / 4 if is_one_line else BUDGET)
        if found and found.is_whole and not search.passes(found.source, also_failed):
            # One slip that explains two parts is likelier than two.
            both = search.repair(failed, [*required, *also_failed], fresh, BUDGET / 4)
            found = both if both and both.is_whole and len(both.steps) == 1 else found
        if found and found.is_whole:
            self.repairs[subject] = found
        return found

    def _with_repair(self, finding: Finding, repair: Repair) -> Finding:
        (code, edit), *later = repair.steps
        numbers = [code.line_at(start) for start, end, _ in edit.changes if start != end]
        number = numbers[0] if numbers else code.line_at(edit.changes[0][0])
        hint = edit.slip
        if later or not repair.is_whole:
            hint += " It may take more than one change."
        elif len(set(numbers)) > 1:
            hint += " The same slip comes again."
        shows_repair = repair.is_whole and not self.explainer.is_practice
        return replace(
            finding,
            line=code.lines[number - 1].decode().strip(),
            hint=hint,
            repair=_changed_lines(code.source, repair.source) if shows_repair else "",
        )


def _changed_lines(before: str, after: str) -> str:
    """Return the lines that go, after a minus, and those that come, after a plus."""
    lines = difflib.unified_diff(before.splitlines(), after.splitlines(), n=0, lineterm="")
    changes = [line for line in list(lines)[2:] if not line.startswith("@@")]
    return "\n".join(
        f"{line[0]} {_tidied(line[1:]) if line[0] == '+' else line[1:]}" for line in changes
    )


def _tidied(line: str) -> str:
    """Drop the brackets that an edit adds for safety."""
    try:
        return line[: len(line) - len(line.lstrip())] + ast.unparse(ast.parse(line.strip()))
    except SyntaxError:
        return line


def _with_place(finding: Finding, code: Code, raised_at: int, sound: Collection[str]) -> Finding:
    """Name a line where no edit has helped: the one that raised, or the only one there is."""
    if raised_at and "Exception" in finding.shown:
        line = code.lines[raised_at - 1].decode().strip()
        return replace(finding, line=line, hint="The exception comes from this line.")
    own = [node for node in code.tree.body if node not in code.statements_of(sound)]
    for function in (node for node in own[-1:] if isinstance(node, ast.FunctionDef)):
        if not any(isinstance(node, ast.Return) for node in ast.walk(function)):
            return replace(finding, line=code.text(function.body[-1]), hint=slips.RETURN)
    statements = _computing(code, sound)
    if len(statements) != 1:
        return finding
    hint = "No small change mends this. Work it out again."
    return replace(finding, line=code.text(statements[0]), hint=hint)


def _computing(code: Code, sound: Collection[str]) -> list[ast.stmt]:
    """Return the statements that could be wrong."""
    own = (node for node in code.tree.body if node not in code.statements_of(sound))
    return [
        node
        for top in own
        for node in ast.walk(top)
        if isinstance(node, ast.Assign | ast.AugAssign | ast.Return | ast.For | ast.While | ast.If)
        and not (isinstance(node, ast.Return) and isinstance(node.value, ast.Name))
    ]
