"""Record: nbgrader's gradebook is the only store of scores."""

from .results import Mark, StudentResult, read_results
from .state import GradingState, read_state, write_state
from .writer import Recorder

__all__ = [
    "GradingState",
    "Mark",
    "Recorder",
    "StudentResult",
    "read_results",
    "read_state",
    "write_state",
]
