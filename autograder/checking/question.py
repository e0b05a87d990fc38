"""A question, and how its answer is judged."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from functools import partial

import numpy as np

from .answers import Answers
from .personal import Maker
from .verdict import Finding, Interrupted, Mistake, Section, Unanswered, Verdict, Wrong


@dataclass(frozen=True)
class Part:
    """A share of a question's points, earned when none of its trials raises `Wrong`.

    A trial is ``partial(rule, **plain_data)``, where ``rule(answers, **plain_data)`` is a function
    in the course's ``checks/rules``. The first failure is the one shown, so put small inputs first.
    A part that `needs_previous` is tried only if the one before it passed, one that
    `needs_first` only if the first did, and one that `needs_all` only if all before it did. Its
    `section` stands in for the question's.
    """

    title: str
    trials: Sequence["partial[None]"]
    weight: float = 1
    _: KW_ONLY
    needs_previous: bool = False
    section: Section | None = None
    needs_first: bool = False
    needs_all: bool = False


@dataclass(frozen=True)
class Question:
    """`parts` draws the inputs from a generator, and works out what is right for them.

    `given` names the data that the notebook gets from ``given(name)``, and rules from
    ``answers.given``. Each is made by a function in ``checks/rules``, so that a student can have
    their own.
    """

    name: str
    section: Section
    parts: Callable[[np.random.Generator], list[Part]]
    _: KW_ONLY
    given: Mapping[str, Maker] = field(default_factory=dict)


def judge(
    parts: list[Part], answers: Answers, *, points: float, section: Section, book_url: str
) -> Verdict:
    findings: list[Finding] = []
    try:
        for part in parts:
            if part.needs_previous and findings[-1].status != "passed":
                findings.append(Finding(part.title, "waiting", "Needs the part above to pass."))
            elif part.needs_first and findings[0].status != "passed":
                findings.append(Finding(part.title, "waiting", "Needs the first part to pass."))
            elif part.needs_all and any(each.status != "passed" for each in findings):
                findings.append(Finding(part.title, "waiting", "Needs the parts above to pass."))
            else:
                findings.append(_judge_part(part, answers, part.section or section))
    except Interrupted as reason:
        stopped = Finding("Stopped", "wrong", str(reason), shown=reason.shown)
        return Verdict(0, points, [stopped], book_url)
    earned = sum(p.weight for p, f in zip(parts, findings, strict=True) if f.status == "passed")
    share = earned / sum(part.weight for part in parts)
    score = points if share == 1 else min(points, round(points * share, 2))
    return Verdict(score, points, findings, book_url)


def _judge_part(part: Part, answers: Answers, section: Section) -> Finding:
    if not part.trials:
        raise ValueError(f"the part {part.title!r} has no trials, so anything would pass it")
    try:
        with np.errstate(all="ignore"):  # a wrong answer may be full of NaN and inf
            for position, trial in enumerate(part.trials):  # noqa: B007
                answers.asked.clear()
                trial(answers)
    except Unanswered as blank:
        return Finding(part.title, "unanswered", str(blank))
    except Wrong as wrong:
        known = wrong.mistake or Mistake("", "")
        named = (known.name, known.advice, known.section or section)
        finding = Finding(part.title, "wrong", str(wrong), *named, wrong.shown, wrong.picture)
        return replace(finding, trial=position, subject=next(iter(answers.asked), ""))
    return Finding(part.title, "passed")
