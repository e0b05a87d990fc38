"""The files by which nbgrader's exchange takes feedback back to a submission."""

import secrets

from ..common.storage import write_atomically
from .assignment import Assignment
from .folder import Step
from .receipts import TIMESTAMP

_SECRET = "submission_secret.txt"
EXCHANGE_FILES = (TIMESTAMP, _SECRET)


def copy_exchange_files(assignment: Assignment, student: str, step: Step) -> None:
    """Pass them on from the submission, as nbgrader does.

    `release_feedback` fails on a page without them. So feedback on work that came another way gets
    an empty time, and a secret that nobody has.
    """
    submitted, target = assignment.folder("submitted", student), assignment.folder(step, student)
    for name in EXCHANGE_FILES:
        source, copy = submitted / name, target / name
        if source.is_file() and not source.is_symlink():
            if not copy.exists() or copy.read_bytes() != source.read_bytes():
                write_atomically(copy, source.read_bytes())
        elif step == "feedback" and not copy.exists():
            write_atomically(copy, secrets.token_hex(32).encode() if name == _SECRET else b"")
