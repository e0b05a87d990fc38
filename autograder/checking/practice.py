"""What a notebook calls in a student's own kernel, and under plain ``nbgrader autograde``."""

import os
import sys
import time
from dataclasses import replace
from functools import cache, partial
from importlib import import_module, resources
from typing import Any

from . import plain
from .answers import BLANK, Answers
from .display import DisplayedVerdict
from .inspection import inspect, silence
from .personal import NO_ID, data_for, typed_id
from .question import Part, judge
from .summary import Summary, SummaryRow
from .time_limit import time_limit
from .verdict import Finding, Section, Verdict

PACKAGE = "mvncheck"
TRIALS_FILE = "trials.json"
SUMMARY_CELL = "summary"

_NEAR_THE_LIMIT = 1 / 3

_latest: dict[str, Verdict] = {}
_checked: set[str] = set()
_failed: dict[str, str] = {}


def check(question: str) -> Verdict:
    """Try your answer to `question` on the practice inputs, and show how it did."""
    namespace, questions = sys._getframe(1).f_globals, _stored()["questions"]
    if question not in questions:
        known = ", ".join(questions)
        raise ValueError(f"There is no question {question!r}. The questions are: {known}.")
    entry = questions[question]
    data = _data(entry["given"], namespace)
    if data is None:
        verdict = Verdict(0, entry["points"], [Finding("", "unanswered", f"{BLANK} {NO_ID}")])
    else:
        with silence():
            verdict = _verdict(entry, namespace, data)
    _latest[question] = verdict
    return DisplayedVerdict(**vars(verdict))


def given(name: str) -> Any:
    """Return the data of that name, which a question is about."""
    makers = {
        key: each for q in _stored()["questions"].values() for key, each in q["given"].items()
    }
    if name not in makers:
        raise ValueError(f"Nothing is given as {name!r}. There are: {', '.join(makers)}.")
    data = _data({name: makers[name]}, sys._getframe(1).f_globals)
    if data is None:
        print(NO_ID)
        return None
    return data[name]


def summary() -> Summary:
    """Show how each question did when you last checked it, and what to hand in."""
    stored = _stored()
    rows = [SummaryRow(**row, verdict=_latest.get(row["question"])) for row in stored["outline"]]
    return Summary(rows, stored["notebook"])


def _verdict(entry: dict[str, Any], namespace: dict[str, Any], data: dict[str, Any]) -> Verdict:
    longest = 0.0

    def timed(request: dict[str, Any]) -> Any:
        nonlocal longest
        _checked.add(request["name"])
        _failed.pop(request["name"], None)
        start = time.perf_counter()
        with time_limit(_stored()["seconds"]):
            reply = _ask(namespace, request)
        longest = max(longest, time.perf_counter() - start)
        return reply

    parts, stored = _parts(entry["parts"]), _stored()
    section, book_url = Section(**entry["section"]), stored["book_url"]
    verdict = judge(
        parts, Answers(timed, data), points=entry["points"], section=section, book_url=book_url
    )
    if any(finding.status == "wrong" for finding in verdict.findings):
        from .hints.explaining import Explainer  # only wrong answers need it

        is_practice = os.environ.get("NBGRADER_EXECUTION") != "autograde"
        explainer = Explainer(
            partial(_ask, namespace), is_practice=is_practice, checked=_checked, failed=_failed
        )
        verdict = explainer.explained(verdict, parts, partial(_parts, entry["fresh_parts"]), data)
    if (limit := stored["seconds"]) and longest > _NEAR_THE_LIMIT * limit:
        warning = (
            f"One call took {longest:.1f} seconds here. In grading it is stopped after {limit:g} "
            "and earns nothing, and that machine may be slower than yours."
        )
        verdict = replace(verdict, warning=warning)
    return verdict


@cache
def _stored() -> Any:
    return plain.loads(resources.files(PACKAGE).joinpath(TRIALS_FILE).read_bytes())


def _ask(namespace: dict[str, Any], request: dict[str, Any]) -> Any:
    # The round trip gives the answer just the types that a pipe would carry.
    return inspect(plain.loads(plain.dumps(request)), namespace)


def _data(makers: dict[str, Any], namespace: dict[str, Any]) -> dict[str, Any] | None:
    """Return the question's data, or None if that needs an id and there is none yet."""
    student = typed_id(partial(_ask, namespace)) if makers and _stored()["personal"] else None
    if student == "":
        return None
    return data_for(student, {name: _function(path) for name, path in makers.items()})


def _parts(stored: str) -> list[Part]:
    return [_part(**part) for part in plain.loads(stored.encode())]


def _part(trials: list[Any], section: dict[str, Any] | None, **fields: Any) -> Part:
    return Part(
        trials=[partial(_function(trial["rule"]), **trial["data"]) for trial in trials],
        section=Section(**section) if section else None,
        **fields,
    )


def _function(path: str) -> Any:
    module, _, name = path.rpartition(".")
    return getattr(import_module(f"{PACKAGE}.{module}"), name)
