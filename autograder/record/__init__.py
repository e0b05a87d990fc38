"""Record: nbgrader's gradebook is the only store of scores."""

from .results import Mark, Result, read_result, read_results
from .writer import Recorder

__all__ = ["Mark", "Recorder", "Result", "read_result", "read_results"]
