"""The details of an answer that is right in the main. Each costs only a small part."""

from typing import Any

import numpy as np

from autograder.checking import Answers, Wrong

from .common import require_arguments_intact
from .mistakes import MISTAKES


def keeps_arguments(answers: Answers, *, name: str, arguments: dict[str, Any]) -> None:
    require_arguments_intact(answers.call(name, arguments))


def draws_afresh(answers: Answers, *, name: str, arguments: dict[str, Any]) -> None:
    """Two calls with one generator differ. A function may also use a generator of its own."""
    reply = answers.call(name, arguments, times=2)
    if np.array_equal(*reply.value):
        shown = {"Input": reply.shown["Input"]}
        raise Wrong("A second call gave the same draws.", MISTAKES["seeded"], shown=shown)
