"""The term's grades: a row for each person, a column for each assignment, and the totals."""

from collections import Counter
from collections.abc import Hashable, Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path

from ..checking.personal import normalize_student_id
from ..common.flags import flag_lines
from ..common.names import name_key
from ..course.roster import Person
from ..lms import system_named
from ..record.results import ClassResults, StudentResult
from .table import Value, write_table


@dataclass
class _Line:
    student: str
    name: str
    results: dict[str, StudentResult] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    #: The assignments in which a submission may be theirs, and was not counted.
    in_doubt: set[str] = field(default_factory=set)


def write_totals(term: Mapping[str, ClassResults], roster: list[Person], path: Path) -> int:
    """Write the table, and return how many students it has.

    Work that was not handed in counts as 0. Work that has no score leaves the total empty.
    """
    points = {
        name: max((result.points for result in each.results), default=0)
        for name, each in term.items()
    }
    rows: list[list[Value]] = [["student", "name", *term, "total", "max_total", "note"]]
    lines = sorted(_lines(term, roster), key=lambda line: (line.student, line.name))
    for line in lines:
        results = [line.results.get(name) for name in term]
        scores = [None if not each or each.problem else each.score for each in results]
        is_known = not line.in_doubt and not any(each.problem for each in line.results.values())
        total = round(sum(filter(None, scores)), 6) if is_known else None
        notes = [*line.notes, *(_note(name, line, term[name]) for name in term)]
        note = " ".join(filter(None, notes))
        rows.append([line.student, line.name, *scores, total, sum(points.values()), note])
    write_table(path, rows)
    return len(lines)


def _lines(term: Mapping[str, ClassResults], roster: list[Person]) -> Iterator[_Line]:
    namesakes = {
        name
        for each in term.values()
        for name, count in Counter(name_key(r.receipt.name) for r in each.results).items()
        if count > 1 or not name
    }
    lines: dict[Hashable, _Line] = {person: _Line(person.id, person.name) for person in roster}
    for assignment, class_results in term.items():
        for result in class_results.results:
            for person in (*result.owners.people, *result.owners.in_doubt):
                key = person if person in lines else normalize_student_id(person.id)
                line = lines.setdefault(key, _Line(person.id, person.name))
                if person in result.owners.people:
                    line.results[assignment] = result
                else:
                    line.in_doubt.add(assignment)
            if not result.owners.people:
                own_key, notes = _key_without_a_roster(assignment, result, namesakes)
                line = lines.setdefault(own_key, _Line(result.student, result.receipt.name))
                if assignment in line.results:
                    line = lines[assignment, result.student] = _Line(result.student, line.name)
                line.results[assignment], line.notes = result, notes
    return iter(lines.values())


def _key_without_a_roster(
    assignment: str, result: StudentResult, namesakes: set[str]
) -> tuple[Hashable, list[str]]:
    if not system_named(result.receipt.lms).renumbers_students:
        return normalize_student_id(result.receipt.lms_id or result.student), []
    if (name := name_key(result.receipt.name)) not in namesakes:
        return ("name", name), []
    note = "Their other assignments cannot be told by name. Give each one's worksheet to `roster`."
    return (assignment, result.student), [note]


def _note(assignment: str, line: _Line, class_results: ClassResults) -> str:
    if not (result := line.results.get(assignment)):
        if assignment in line.in_doubt:
            return f"{assignment}: it is not sure which submission is theirs."
        return f"{assignment}: no submission."
    unmarked = [f"{len(result.unmarked)} to mark."] if result.unmarked else []
    text = result.problem or " ".join([*unmarked, *flag_lines(class_results.flags_on(result))])
    return f"{assignment}: {text}" if text else ""
