"""Record: nbgrader's gradebook is the only store of scores."""

from .results import Mark, Result, read_results
from .state import State, read_state, write_state
from .writer import Recorder

__all__ = ["Mark", "Recorder", "Result", "State", "read_results", "read_state", "write_state"]
