"""The term's grades as a table: a row for each person, and a column for each assignment."""

from collections.abc import Mapping
from pathlib import Path

from ..people import Person
from ..results.totals import term_lines
from ..results.values import ClassResults
from .table import Value, write_table


def write_totals(term: Mapping[str, ClassResults], roster: list[Person], path: Path) -> int:
    """Write the table, and return how many students it has."""
    points = sum(max((r.points for r in each.results), default=0) for each in term.values())
    rows: list[list[Value]] = [["student", "name", *term, "total", "max_total", "note"]]
    for line in term_lines(term, roster):
        results = map(line.results.get, term)
        scores = [None if not each or each.problem else each.score for each in results]
        note = " ".join(filter(None, (line.note(name, each) for name, each in term.items())))
        rows.append([line.person.id, line.person.name, *scores, line.total, points, note])
    write_table(path, rows)
    return len(rows) - 1
