"""`check`, as it runs in a student's own kernel and under plain ``nbgrader autograde``."""

import sys
from functools import partial
from importlib import import_module, resources
from typing import Any

from . import plain
from .answers import Answers
from .inspection import inspect
from .question import Part, judge
from .verdict import Section, Verdict

PACKAGE = "mvncheck"
TRIALS_FILE = "trials.json"


def check(question: str) -> Verdict:
    """Try your answer to `question` on the practice inputs, and show how it did."""
    namespace = sys._getframe(1).f_globals
    stored = plain.loads(resources.files(PACKAGE).joinpath(TRIALS_FILE).read_bytes())
    if question not in stored["questions"]:
        known = ", ".join(stored["questions"])
        raise ValueError(f"There is no question {question!r}. The questions are: {known}.")
    entry = stored["questions"][question]

    def ask(request: dict[str, Any]) -> Any:
        # The round trips give the answer copies, and the judge just what a pipe would carry.
        return plain.loads(plain.dumps(inspect(plain.loads(plain.dumps(request)), namespace)))

    return judge(
        [
            Part(part["title"], [_trial(**trial) for trial in part["trials"]], part["weight"])
            for part in entry["parts"]
        ],
        Answers(ask),
        points=entry["points"],
        section=Section(**entry["section"]),
        book_url=stored["book_url"],
    )


def _trial(module: str, rule: str, data: dict[str, Any]) -> "partial[None]":
    return partial(getattr(import_module(f"{PACKAGE}.{module}"), rule), **data)
