"""The ledger of a course."""

from functools import cached_property

from .connection import Connection
from .registry import Registry


class Ledger(Connection):
    """A connection with the course's people. `AssignmentBook` has the facts of an assignment."""

    @cached_property
    def registry(self) -> Registry:
        return Registry(self)

    @cached_property
    def news(self) -> list[str]:
        """Sentences for the instructor on what was found changed since the last command."""
        return []

    def roll_back(self) -> None:
        super().roll_back()
        vars(self).pop("registry", None)
