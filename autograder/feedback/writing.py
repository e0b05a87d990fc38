"""Writing a class's pages and its report. A page that would be the same is not made again."""

from pathlib import Path

from ..common.hashing import fingerprint
from ..common.storage import read_json, write_atomically, write_json
from ..course.assignment import Assignment
from ..course.program import code_fingerprint
from ..results.values import ClassResults, StudentResult
from .pages import page_path, write_page
from .questions import read_outlines, read_questions
from .report import Report, report_path, summarize


def write_feedback(
    assignment: Assignment, class_results: ClassResults, *, in_passing: bool = False
) -> None:
    """Write the pages that have changed. `in_passing` does not look whether others were deleted."""
    course, shown = assignment.course, list(map(_shown_of, class_results.results))
    whole = [
        code_fingerprint(course.program),
        course.settings.title,
        course.settings.book_url,
        class_results.notices,
        class_results.flags,
    ]
    stamp_path, stamp = (
        report_path(assignment).with_suffix(".stamp"),
        fingerprint(repr([whole, shown])).encode(),
    )
    if in_passing and stamp_path.exists() and stamp_path.read_bytes() == stamp:
        return
    report, outlines = Report(assignment, class_results), read_outlines(assignment)
    shared = fingerprint(repr([code_fingerprint(course.program), course.settings.title, outlines]))
    index_path = report_path(assignment).with_suffix(".pages.json")
    index, written = read_json(index_path), {}
    for result, own in zip(class_results.results, shown, strict=True):
        entry = index.get(result.student, {})
        if entry.get("made_from") != _made_from(assignment, result, shared + own):
            questions = read_questions(assignment, result, outlines)
            write_page(assignment, result, questions)
            made_from = _made_from(assignment, result, shared + own)
            entry = {"made_from": made_from, "questions": list(map(summarize, questions))}
        written[result.student] = entry
        report.add(result, entry["questions"])
    report.write()
    if written != index:
        write_json(index_path, written)
    write_atomically(stamp_path, stamp)


def _shown_of(result: StudentResult) -> str:
    """Return a text that changes with all that a page shows of the result."""
    marks = [
        (each.score, each.points, each.given and (each.manual, each.rubric))
        for each in result.marks.values()
    ]
    about = (
        result.label,
        result.work,
        result.problem,
        result.penalty,
        result.lateness,
        result.notes,
    )
    return repr([about, marks, result.comments, result.flags, result.failures])


def _made_from(assignment: Assignment, result: StudentResult, shared: str) -> str:
    """Return a hash that changes with the result, the graded notebooks and the pages themselves."""
    paths = [
        path
        for name in assignment.notebooks
        for path in (
            assignment.notebook_path("autograded", result.student, name),
            page_path(assignment, result.student, name),
        )
    ]
    return fingerprint(repr([shared, *map(_changed_at, paths)]))


def _changed_at(path: Path) -> tuple[int, int] | None:
    try:
        status = path.stat()
    except FileNotFoundError:
        return None
    return status.st_mtime_ns, status.st_size
