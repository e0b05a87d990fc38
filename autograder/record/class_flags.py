"""Doubts about the class as a whole, and settings that are not followed."""

from collections import Counter
from collections.abc import Iterator

from ..common.flags import Flag
from ..course.assignment import Assignment
from ..course.options import unfollowed_options
from .results import ClassResults, StudentResult

#: A test is suspect if so many students, and this share of the class, fail it in one way.
_FEWEST, _SHARE = 5, 0.8


def with_class_flags(assignment: Assignment, class_results: ClassResults) -> ClassResults:
    notices, flags = list(class_results.notices), list(_shared_failures(class_results.results))
    for option, bears_on_scores in unfollowed_options(assignment.course).items():
        sentence = f"nbgrader's configuration has {option}, which is not followed here."
        if bears_on_scores:
            way_out = "Take it out if no score depends on it, or else use `nbgrader autograde`."
            flags.append(Flag("", "", "setting", f"{sentence} {way_out}"))
        else:
            notices.append(f"{sentence} No score depends on it.")
    for file in sorted({each.owners.assumed_from for each in class_results.results} - {""}):
        message = (
            f"Each group in {file} shares the grade of the member who handed in, since few handed "
            f"in twice. Say which assignments those groups are for: "
            f"{assignment.course.program.name} roster {file} --assignment NAME"
        )
        flags.append(Flag("", "", "person", message))
    return ClassResults(class_results.results, notices, flags)


def _shared_failures(results: list[StudentResult]) -> Iterator[Flag]:
    graded = [result for result in results if not result.problem]
    counts = Counter(failure for result in graded for failure in result.failures.items())
    for (question, way), count in counts.items():
        if count >= max(_FEWEST, _SHARE * len(graded)):
            message = (
                f"{count} of {len(graded)} students fail this test in the same way ({way}). "
                "See whether the test or its prompt is at fault, and grade again if you mend it."
            )
            yield Flag("", question, "class", message)
