"""A question's rubric, and how it is read from the source notebook."""

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace

from ..common.points import NUMBER, parse_points

_HEADING = re.compile(r"(?im)^[ \t#*_]*rubric[*_]*(?::[*_]*|[ \t]*$)")
_ITEM = re.compile(
    rf"(?:[-*+•] +|\d+[.)] +(?=[-+−–(\[]?\d))?(?P<deduct>deduct +)?[(\[]?"
    rf"(?P<points>[-+−–]?{NUMBER})(?: *(?:points?|pts?|marks?)\b)?[)\]]?"
    rf"(?: *:\s*| +(?!(?:or|of|and|to) )(?:[-–—] +)?)(?P<prefix>for +)?(?P<text>\S.*)",
    re.IGNORECASE,
)
_NEXT_IN_LINE = re.compile(
    rf"(?i);\s+(?=[-+−–]?{NUMBER}(?: points?)? for )|(?<=[.;])\s+(?=deduct )"
)
_END = re.compile(r"END (?:SOLUTION|MARK SCHEME)")


@dataclass(frozen=True, slots=True)
class RubricItem:
    id: int
    text: str
    #: Negative for a deduction.
    points: float
    #: Whether it is one of full, half and no marks, which exclude each other.
    is_level: bool = False


@dataclass(frozen=True)
class Rubric:
    items: tuple[RubricItem, ...]
    #: What the question is worth.
    points: float
    #: Whether the items count down from full marks, and not up from nothing.
    starts_full: bool = False
    #: The text in the source notebook that it began as.
    origin: str = ""
    #: Its number in the gradebook, or 0 before it is stored there.
    revision: int = 0

    def score(self, applied: Collection[int]) -> float:
        start = self.points if self.starts_full else 0
        total = start + sum(item.points for item in self.items if item.id in applied)
        return round(min(max(total, 0), self.points), 6)

    def out_of(self, points: float) -> "Rubric":
        """Return the rubric of a question whose points have changed, with each share kept."""
        scale = points / self.points if self.points else 1
        items = tuple(replace(item, points=round(item.points * scale, 9)) for item in self.items)
        return replace(self, items=items, points=points)


def split_rubric(source: str) -> tuple[str, str]:
    """Return the model answer in a source cell, and the text of its rubric."""
    if not (heading := _HEADING.search(source)):
        return source, ""
    lines = source[heading.end() :].split("\n")
    end = next((at for at, line in enumerate(lines) if _END.search(line)), len(lines))
    rubric = "\n".join(re.sub(r"^\s*#+ ?", "", line) for line in lines[:end])
    return "\n".join([source[: heading.start()].rstrip(), *lines[end:]]), rubric.strip()


def parse_rubric(text: str, points: float) -> tuple[Rubric, list[str]]:
    """Return the rubric, and its lines that are no items. With no items it has the three levels."""
    items: list[RubricItem] = []
    remarks = []
    for line in _lines(text):
        match = _ITEM.fullmatch(line)
        if not match or (worth := parse_points(match["points"], points)) is None:
            remarks.append(line)
            continue
        wording = match["text"].rstrip(";")
        if match["prefix"]:
            wording = wording[0].upper() + wording[1:]
        items.append(RubricItem(len(items) + 1, wording, -abs(worth) if match["deduct"] else worth))
    if items:
        worths = [item.points for item in items]
        return Rubric(tuple(items), points, max(worths) <= 0 > min(worths), text), remarks
    levels = {"Full marks": points, "Half marks": points / 2, "No marks": 0}
    items = [RubricItem(n, *level, is_level=True) for n, level in enumerate(levels.items(), 1)]
    return Rubric(tuple(items), points, origin=text), remarks


def rubric_fault(rubric: Rubric) -> str:
    """Return a sentence on what is amiss with the rubric's points, or nothing."""
    best = sum(item.points for item in rubric.items if item.points > 0)
    if not rubric.starts_full and best < rubric.points - 1e-5:
        return f"The rubric's items add up to {best:g} of the question's {rubric.points:g}."
    return ""


def _lines(text: str) -> Iterator[str]:
    """Yield each line, with the indented lines that carry it on, or each item of a sentence."""
    lines: list[str] = []
    for line in filter(str.strip, text.splitlines()):
        if lines and line[0].isspace() and not _ITEM.fullmatch(line.strip()):
            lines[-1] += f" {line.strip()}"
        else:
            lines.append(line.strip())
    for line in lines:
        yield from _NEXT_IN_LINE.split(line)
