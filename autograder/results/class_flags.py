"""Doubts that take the whole class to see."""

from collections import Counter
from collections.abc import Collection, Iterator

from ..checking.personal import normalize_student_id
from ..common.flags import Flag
from .values import StudentResult

#: A test is suspect if so many students, and this share of the class, fail it in one way.
_FEWEST, _SHARE = 5, 0.8


def shared_failures(results: list[StudentResult]) -> Iterator[Flag]:
    """Yield a flag for each test that nearly everyone fails in the same way."""
    graded = [result for result in results if not result.problem]
    counts = Counter(failure for result in graded for failure in result.failures.items())
    for (question, way), count in counts.items():
        if count >= max(_FEWEST, _SHARE * len(graded)):
            message = (
                f"{count} of {len(graded)} students fail this test in the same way ({way}). "
                "See whether the test or its prompt is at fault, and grade again if you mend it."
            )
            yield Flag("", question, "class", message)


def doubt_about_typed_id(result: StudentResult, typed: str, all_ids: Collection[str]) -> str:
    """Return what is amiss with the id that a student typed for their personal numbers, if any."""
    if not typed:
        return f"No id was typed, so the numbers of {result.student!r} were used."
    if normalize_student_id(typed) in result.ids:
        return ""
    whose = f"is not {result.student!r}, and may be mistyped or borrowed"
    if normalize_student_id(typed) in all_ids:
        whose = "is another student's, and may be borrowed"
    doubt = f"The typed id {typed!r} {whose}. Answers that are right for it were accepted."
    if not any(person.is_on_roster for person in result.owners.people):
        doubt += " With a roster, each of a student's own ids is known."
    return doubt
