"""Which scores a trouble may have decided. Only those are flagged, since noise hides flags."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, field, replace
from typing import Literal

from nbformat import NotebookNode

from ..common.flags import Kind
from ..common.statements import Dependencies, statements
from ..run.session import Trouble

_BY_HAND = "Look at it, and mark it by hand if it is right."
#: For each kind of trouble that may be ours, the kind of its flag and the way out.
_FLAGS: dict[str, tuple[Kind, str]] = {
    "confinement": (
        "confinement",
        "Student code is confined. If it should read a folder, list that under grading.lend in "
        "course.toml. Else mark this by hand.",
    ),
    "ignored": ("confinement", f"Student code is confined. {_BY_HAND}"),
    "variable": ("confinement", "Set it in a cell of the assignment, or mark this by hand."),
    "package": ("package", "Install or update the package and grade again, or mark this by hand."),
    "environment": (
        "environment",
        "It may work on the student's machine. Look at it, and mark it by hand if so.",
    ),
    "unexpected": ("environment", _BY_HAND),
    "limit": (
        "limit",
        "If the work is right, raise the limit in course.toml, or mark this by hand.",
    ),
    "guess": ("guess", "Look at the student's own file, and mark this by hand if it is right."),
}
#: These may have left a file unwritten or a setting unmade, which no name would lead us to.
_WITH_UNKNOWN_EFFECTS = ("confinement", "ignored", "limit", "unexpected")


@dataclass(frozen=True)
class Doubt:
    """A reason to distrust a cell's score. It becomes a flag if the cell lacks points."""

    grade_id: str
    kind: Kind
    message: str
    #: Whether it is a flag whatever the score, as when a test finds no files to go through.
    either_way: bool = False


@dataclass
class GradedCell:
    """A cell that has points, and what had gone wrong by the time that it ended."""

    grade_id: str
    decided_by: Literal["check", "test", "by hand"]
    #: Its code, if that was run.
    source: str = ""
    #: The names that its check asked for.
    asked: set[str] = field(default_factory=set)
    earlier: list[Trouble] = field(default_factory=list)
    own: list[Trouble] = field(default_factory=list)
    #: Whether the student left its answer as it was released, which explains a zero.
    is_blank: bool = False


def in_light_of_saved_run(
    troubles: list[Trouble], cell: NotebookNode, ran_at_home: Collection[str]
) -> list[Trouble]:
    """Return a cell's troubles, with each error that the student did not get taken for ours."""
    errors = [output for output in cell.outputs if output.output_type == "error"]
    if errors and all(trouble.kind == "stderr" for trouble in troubles):  # such as a SyntaxError
        what = f"{errors[0].ename}: {errors[0].evalue}".partition("\n")[0][:200]
        troubles = [*troubles, Trouble("error", what, cell.source)]
    return [
        replace(
            each,
            kind="unexpected",
            what=f"A cell that ran for the student fails here, with {each.what}",
        )
        if not each.may_be_ours and _ran_as_far_as(each.position, cell.source, ran_at_home)
        else each
        for each in troubles
    ]


def _ran_as_far_as(position: int | None, source: str, ran_at_home: Collection[str]) -> bool:
    """Tell whether the student ran this code up to that statement. They had no hidden tests."""
    if source in ran_at_home or position is None:
        return source in ran_at_home

    def opening(code: str) -> list[str]:
        return [each.key for each in statements(code)[: position + 1]]

    return opening(source) in map(opening, ran_at_home)


def doubts(cell: GradedCell, dependencies: Dependencies) -> Iterator[Doubt]:
    """Yield a doubt for the first trouble of each kind that bears on the cell."""
    by_hand = cell.decided_by == "by hand"
    # A marker sees the cell's outputs, and only an error among them would mislead.
    if by_hand and (cell.is_blank or not cell.own):
        return
    needed = dependencies.behind(cell.asked | _names_used(cell.source))
    # A check sees only names, and a stub fails whatever came before it.
    may_feel_anything = cell.decided_by == "test" and not cell.is_blank
    earlier = [
        trouble
        for trouble, lost in _losses(cell.earlier, dependencies)
        if not needed.isdisjoint(lost)
        or (may_feel_anything and trouble.kind in _WITH_UNKNOWN_EFFECTS)
    ]
    # An error that the student did not get is more likely the effect of an earlier one.
    effects = [each for each in cell.own if each.kind in ("environment", "unexpected")]
    causes = [each for each in cell.own if each.may_be_ours and each not in effects]
    seen: set[Kind] = set()
    for trouble in [*causes, *earlier, *effects]:
        kind, way_out = _FLAGS[trouble.kind]
        if kind in seen or (seen and trouble.kind == "unexpected"):
            continue
        seen.add(kind)
        was_refused = cell.decided_by == "test" and trouble in causes
        either_way = by_hand or (was_refused and trouble.kind == "confinement")
        sentence = trouble.what if trouble.what.endswith("?") else f"{trouble.what.rstrip('.')}."
        yield Doubt(cell.grade_id, kind, f"{sentence} {way_out}", either_way)


def _losses(troubles: list[Trouble], dependencies: Dependencies) -> list[tuple[Trouble, set[str]]]:
    """Return each trouble that may be ours, with the names that are not as they should be for it.

    A later statement that fails on such a name loses its own names, and those of the rest of its
    cell, to the same cause.
    """
    losses: list[tuple[Trouble, set[str]]] = []
    for trouble in troubles:
        unset = dependencies.set_by(trouble.source)
        if not trouble.may_be_ours or trouble.kind == "unexpected":
            failed = "\n".join(each.source for each in statements(trouble.source)[:1])
            needed = dependencies.behind(_names_used(failed))
            for _, lost in losses:
                lost |= set() if needed.isdisjoint(lost) else unset
        if trouble.may_be_ours:
            losses.append((trouble, unset))
    return losses


def _names_used(source: str) -> set[str]:
    return {name for each in statements(source) for name in each.uses}
