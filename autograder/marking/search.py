"""Finding a student by any part of a name or an id."""

from ..common.names import name_key
from ..results.values import StudentResult


def matches(result: StudentResult, text: str) -> bool:
    """Tell whether each word is in a name or an id of the student, or of a group's member."""
    names = [name for person in result.owners.people for name in person.names]
    known = name_key(" ".join([result.label, result.owners.group, *names, *result.ids]))
    words = name_key(text).split()
    return bool(words) and all(word in known for word in words)


def full_label(result: StudentResult) -> str:
    """Return the label, with the names that only the roster knows."""
    names = [each.name for each in result.owners.people if each.name not in result.label]
    return f"{result.label}: {'; '.join(names)}" if names else result.label
