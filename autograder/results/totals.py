"""The term's grades: a line for each student, with each assignment and the total."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from ..common.flags import flag_lines
from ..people import Person
from .values import ClassResults, StudentResult


@dataclass
class TermLine:
    person: Person
    results: dict[str, StudentResult] = field(default_factory=dict)
    #: The assignments in which a submission may be theirs, and was not counted.
    in_doubt: set[str] = field(default_factory=set)

    @property
    def total(self) -> float | None:
        """The sum, in which missing work counts as 0. It is None while any part is unknown."""
        results = self.results.values()
        if self.in_doubt or self.person.may_be or any(each.problem for each in results):
            return None
        return round(sum(each.score for each in results), 6)

    def note(self, assignment: str, class_results: ClassResults) -> str:
        """Return what a reader of the line should know about one assignment, if anything."""
        if result := self.results.get(assignment):
            unmarked = [f"{len(result.unmarked)} to mark."] if result.unmarked else []
            flags = flag_lines(class_results.flags_on(result))
            text = result.problem or " ".join([*unmarked, *flags])
        elif assignment in self.in_doubt:
            text = "it is not sure which submission is theirs."
        elif self.person in class_results.taken_out:
            text = "their work was taken out of the submitted folder."
        else:
            text = "no submission."
        return f"{assignment}: {text}" if text else ""


def term_lines(term: Mapping[str, ClassResults], roster: Iterable[Person]) -> list[TermLine]:
    """Return a line for each student on the roster, and for everyone else who has handed in."""
    lines = {person: TermLine(person) for person in roster}

    def line_of(person: Person) -> TermLine:
        return lines.get(person) or lines.setdefault(person, TermLine(person))

    for assignment, class_results in term.items():
        for result in class_results.results:
            # Work that has no owner stands on a line of its own, under its sender.
            for person in result.owners.people or result.senders:
                line_of(person).results[assignment] = result
            for person in result.owners.in_doubt:
                line_of(person).in_doubt.add(assignment)
    return sorted(lines.values(), key=lambda line: (line.person.id, line.person.name))
