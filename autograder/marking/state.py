"""All that the server holds for a course: a workspace for each assignment, and the claims."""

from collections.abc import Callable
from contextlib import suppress

from ..course.folder import Course
from .claims import Claims
from .markers import Markers, marking_folder
from .workspace import Busy, Refused, Workspace, give_way


class MarkingState:
    """`assignments` gives the names of those that have work, which can change while we serve."""

    def __init__(
        self, course: Course, markers: Markers, assignments: Callable[[], list[str]]
    ) -> None:
        self.course, self.markers, self.assignments = course, markers, assignments
        self.claims = Claims(marking_folder(course) / "claims.json")
        self._workspaces: dict[str, Workspace] = {}

    def workspace(self, name: str) -> Workspace:
        known = self._workspaces.get(name)
        if known and not known.is_outdated():
            return known
        if name not in self.assignments():
            raise Refused(f"There is no graded work of {name!r}.")
        with self.course.exclusive(give_way):
            self._workspaces[name] = Workspace(self.course, name)
        if known:
            known.close()
        return self._workspaces[name]

    def prepare(self, name: str) -> None:
        """Read the class ahead, so that the first answer comes as quickly as the others."""
        with suppress(Busy):
            workspace = self.workspace(name)
            for submission in workspace.submissions.values():
                workspace.likenesses(submission)

    def close(self) -> None:
        for workspace in self._workspaces.values():
            workspace.close()
