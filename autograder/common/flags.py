"""A doubt about a score. Our own trouble never becomes a student's zero in silence."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

Kind = Literal[
    "confinement",  # student code was refused something
    "package",  # it imports what is not installed here
    "environment",  # it needs a file, a keyboard or something else that its author had
    "limit",
    "setting",  # the course sets something that we do not follow
    "guess",  # we chose between files or readings
    "release",  # the assignment has changed since the student got it
    "download",  # another attempt, or none, may be the one that should count
    "person",  # it is not sure whose work it is
    "mark",  # a manual mark may be out of date
    "class",  # nearly everyone fails in the same way
]


@dataclass(frozen=True)
class Flag:
    #: Empty if it concerns the class.
    student: str
    #: As in the CSV's headers, or empty if it concerns the whole submission.
    question: str
    kind: Kind
    #: What happened, and the way out.
    message: str


def flag_lines(flags: Iterable[Flag]) -> list[str]:
    """Return a line for each message, which starts with the questions that it concerns."""
    questions: dict[str, dict[str, None]] = defaultdict(dict)
    for flag in flags:
        questions[flag.message] |= dict.fromkeys([flag.question] if flag.question else [])
    return [f"{', '.join(names)}: {text}" if names else text for text, names in questions.items()]
