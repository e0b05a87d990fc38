"""Judge: go through a notebook, running its cells out there and deciding each test in here."""

from .checks import Checks, verdict_of
from .doubts import Doubt
from .notebook import NotebookRun

__all__ = ["Checks", "Doubt", "NotebookRun", "verdict_of"]
