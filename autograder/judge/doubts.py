"""Which tests a trouble may have decided. Only those are flagged, since noise hides flags."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import cast

from ..common.flags import Kind
from ..common.statements import Dependencies
from ..run.session import Trouble

_WAYS_OUT = {
    "confinement": "Student code is confined. If it should read a folder, list that under "
    "grading.lend in course.toml. Else mark this by hand.",
    "package": "Install or update the package and grade again, or mark this by hand.",
    "environment": "It may work on the student's machine. Look at it, and mark it by hand if so.",
    "limit": "If the work is right, raise the limit in course.toml, or mark this by hand.",
    "guess": "Look at the student's own file, and mark this by hand if it is right.",
}


@dataclass(frozen=True)
class Doubt:
    """A flag to be, if the test turns out to have lost points."""

    grade_id: str
    kind: Kind
    message: str
    #: Whether it may also have given points, as when a test finds no files to go through.
    either_way: bool = False


@dataclass
class TestRun:
    """What a test looked at, and what had gone wrong by the time that it ended."""

    grade_id: str
    is_check: bool
    names: set[str] = field(default_factory=set)
    earlier: list[Trouble] = field(default_factory=list)
    own: list[Trouble] = field(default_factory=list)


def doubts(test: TestRun, dependencies: Dependencies) -> Iterator[Doubt]:
    """Yield a doubt for the first trouble of each kind that bears on the test."""
    behind = dependencies.behind(test.names)

    def bears_on_it(trouble: Trouble) -> bool:
        # A check sees only names. An ordinary test may read a file that was never written.
        may_use_files = not test.is_check and trouble.kind in ("confinement", "limit")
        return may_use_files or not behind.isdisjoint(dependencies.set_by(trouble.source))

    seen = {"error"}
    # An error that the student did not get is more likely the effect of an earlier one.
    effects = [trouble for trouble in test.own if trouble.kind == "environment"]
    causes = [trouble for trouble in test.own if trouble not in effects]
    for trouble in [*causes, *filter(bears_on_it, test.earlier), *effects]:
        if trouble.kind not in seen:
            seen.add(trouble.kind)
            either_way = not test.is_check and trouble in test.own and trouble.kind == "confinement"
            message = f"{trouble.what.rstrip('.')}{'' if trouble.what.endswith('?') else '.'}"
            message += f" {_WAYS_OUT[trouble.kind]}"
            yield Doubt(test.grade_id, cast(Kind, trouble.kind), message, either_way)
