"""Which of a student's cells stands for which cell of the release."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from math import inf

from nbformat import NotebookNode

from ..course.cells import grade_id_of, is_answer, tested_question
from .reading import Cell, words


def match_cells(
    cells: list[Cell],
    release: list[NotebookNode],
    on_guess: Callable[[list[str]], None] = lambda tests: None,
) -> dict[int, int]:
    """Return the position among `cells` of each released cell that is there, by its own position.

    Metadata and ids count before text, since a student's own cell may have any text. `on_guess`
    gets the ids of tests that look the same and could not be told apart.
    """
    matched: dict[int, int] = {}
    for index, claims in enumerate(claims_on(release, cells)):
        if claims:
            _choose(claims, index, cells, release, matched)

    has_ids = bool(matched)
    known = {grade_id_of(original) for original in release} - {""}
    nameless = {at: cell for at, cell in enumerate(cells) if cell.grade_id not in known}
    texts = {index: words(each.source) for index, each in enumerate(release) if not is_answer(each)}
    counts = Counter(texts.values())
    for index, text in texts.items():
        if index not in matched and text and counts[text] == 1:
            claims = [at for at, cell in nameless.items() if cell.words == text]
            _choose(claims, index, cells, release, matched)

    repeated = [index for index, text in texts.items() if text and counts[text] > 1]
    # A test that is all hidden is blank. Among cells that have ids, a blank one is the student's.
    hidden = [index for index, text in texts.items() if not text and _is_test(release[index])]
    look_alikes = [
        index for index in repeated + ([] if has_ids else hidden) if index not in matched
    ]
    matched |= _match_in_order(look_alikes, release, nameless, matched, on_guess)
    matched = _without_strays(matched, release)

    # An answer that has lost its metadata is the first cell of its type where the answer belongs.
    for index, original in enumerate(release):
        if index not in matched and is_answer(original):
            there = own_cells_after(position_before(index, matched), cells, matched)
            if found := [at for at in there if cells[at].kind == original.cell_type]:
                matched[index] = found[0]
    return matched


def claims_on(release: list[NotebookNode], cells: list[Cell]) -> list[list[int]]:
    """Return, for each released cell, the positions of those that have its grade id or else id."""
    by_grade_id: dict[str, list[int]] = defaultdict(list)
    by_id: dict[str, list[int]] = defaultdict(list)
    for at, cell in enumerate(cells):
        (by_grade_id[cell.grade_id] if cell.grade_id else by_id[cell.cell_id]).append(at)
    return [sorted(by_grade_id[grade_id_of(each)] + by_id[str(each.get("id"))]) for each in release]


def position_before(index: int, matched: dict[int, int]) -> int:
    """Return where the student has the nearest released cell before this one, or -1."""
    return next((matched[each] for each in range(index - 1, -1, -1) if each in matched), -1)


def own_cells_after(position: int, cells: list[Cell], matched: dict[int, int]) -> Iterator[int]:
    """Yield the student's own cells from there to the next released one."""
    taken = set(matched.values())
    for at in range(position + 1, len(cells)):
        if at in taken:
            return
        yield at


def _choose(
    claims: list[int],
    index: int,
    cells: list[Cell],
    release: list[NotebookNode],
    matched: dict[int, int],
) -> None:
    """Take one of a cell's copies for the original. The others are then the student's own cells."""
    original, previous = release[index], position_before(index, matched)
    claims = [at for at in claims if at not in matched.values()]
    first_in_place = next((at for at in claims if at > previous), None)

    def rank(at: int) -> tuple[bool, bool, int]:
        is_intact = cells[at].words == words(original.source)
        if _is_test(original):
            return is_intact, True, at  # nbgrader grades the last
        is_in_place = at == first_in_place
        return is_intact and not is_answer(original), is_in_place, at

    if claims:
        matched[index] = max(claims, key=rank)


def _match_in_order(
    look_alikes: list[int],
    release: list[NotebookNode],
    nameless: dict[int, Cell],
    matched: dict[int, int],
    on_guess: Callable[[list[str]], None],
) -> dict[int, int]:
    """Match cells that their text cannot tell apart, by their order between the matched ones."""
    groups: dict[tuple[int, str, str], list[int]] = defaultdict(list)
    for index in look_alikes:
        original = release[index]
        start = position_before(index, matched)
        groups[start, original.cell_type, words(original.source)].append(index)

    found: dict[int, int] = {}
    for (start, kind, text), indices in groups.items():
        end = min((at for at in matched.values() if at > start), default=inf)
        there = ((at, cell) for at, cell in nameless.items() if start < at < end)
        copies = [at for at, cell in there if (cell.kind, cell.words) == (kind, text)]
        found.update(zip(indices, _without_surplus(copies, len(indices)), strict=False))
        # Blank cells are everywhere, and a single test is safe in the last of them.
        is_sure = len(copies) in (0, len(indices)) or (not text and len(indices) == 1)
        if not is_sure:
            on_guess([grade_id_of(release[index]) for index in indices if _is_test(release[index])])
    return found


def _without_surplus(copies: list[int], count: int) -> list[int]:
    """Keep `count` positions. Those right above another copy go first, and then the earliest."""
    doubled = {at - 1 for at in copies}
    return sorted(sorted(copies, key=lambda at: (at not in doubled, at))[-count:])


def _without_strays(matched: dict[int, int], release: list[NotebookNode]) -> dict[int, int]:
    """Drop cells that nbgrader does not know and that are out of order, so they mislead nothing."""
    kept: dict[int, int] = {}
    known = [index for index in sorted(matched) if grade_id_of(release[index])]
    for index in sorted(matched):
        later = (matched[each] for each in known if each > index)
        if index in known or position_before(index, kept) < matched[index] < next(later, inf):
            kept[index] = matched[index]
    return kept


def _is_test(original: NotebookNode) -> bool:
    return tested_question(original) is not None
