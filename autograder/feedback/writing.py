"""Writing a class's pages and its report. A page that would be the same is not made again."""

from dataclasses import replace
from pathlib import Path

from ..common.hashing import fingerprint
from ..common.storage import read_json, write_json
from ..course.assignment import Assignment
from ..course.program import code_fingerprint
from ..people import Owners
from ..record.results import ClassResults, StudentResult
from .pages import page_path, write_page
from .questions import read_outlines, read_questions
from .report import Report, report_path, summarize


def write_feedback(assignment: Assignment, class_results: ClassResults) -> None:
    report, outlines = Report(assignment, class_results), read_outlines(assignment)
    course = assignment.course
    shared = fingerprint(repr([code_fingerprint(course.program), course.settings.title, outlines]))
    index_path = report_path(assignment).with_suffix(".pages.json")
    index, written = read_json(index_path), {}
    for result in class_results.results:
        entry = index.get(result.student, {})
        if entry.get("made_from") != _made_from(assignment, result, shared):
            questions = read_questions(assignment, result, outlines)
            write_page(assignment, result, questions)
            made_from = _made_from(assignment, result, shared)
            entry = {"made_from": made_from, "questions": list(map(summarize, questions))}
        written[result.student] = entry
        report.add(result, entry["questions"])
    report.write()
    if written != index:
        write_json(index_path, written)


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
    shown = replace(result, owners=Owners(group=result.owners.group))
    return fingerprint(repr([shared, shown, *map(_changed_at, paths)]))


def _changed_at(path: Path) -> tuple[int, int] | None:
    try:
        status = path.stat()
    except FileNotFoundError:
        return None
    return status.st_mtime_ns, status.st_size
