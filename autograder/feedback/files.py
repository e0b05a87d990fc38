"""A student's feedback as the kind of file that a name promises.

Canvas shows what is uploaded under the name of the student's own file, which is seldom a page's.
"""

import io
import re
import zipfile
from collections.abc import Iterator

import nbformat
from nbformat.v4 import new_markdown_cell, new_notebook

from ..checking.verdict import Finding
from ..course.assignment import Assignment
from ..results.values import StudentResult
from .pages import page_path
from .questions import Outline, QuestionFeedback, read_questions
from .templates import signed

_SYMBOLS = {"passed": "✓", "wrong": "✗"}


def feedback_file(
    assignment: Assignment, result: StudentResult, outlines: dict[str, Outline], suffix: str
) -> bytes:
    page = page_path(assignment, result.student).read_bytes()
    if suffix in (".html", ".htm"):
        return page
    if suffix == ".zip":
        content = io.BytesIO()
        with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
            archive.writestr("feedback.html", page)
        return content.getvalue()
    sections = [_opening(assignment, result)]
    sections += map(_section, read_questions(assignment, result, outlines))
    texts = ["\n\n".join(paragraphs) for paragraphs in sections]
    if suffix not in (".ipynb", ".json"):
        return "\n\n".join(texts).encode(errors="replace")
    cells = [new_markdown_cell(text, id=f"feedback-{n}") for n, text in enumerate(texts)]
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    notebook = new_notebook(cells=cells, metadata={"kernelspec": kernel})
    text: str = nbformat.v4.writes(notebook)
    return text.encode(errors="replace")


def _opening(assignment: Assignment, result: StudentResult) -> Iterator[str]:
    yield f"# {_as_text(assignment.name)}: feedback for {_as_text(result.label)}"
    if result.problem:
        yield "**Not graded.** This is not a score of 0. Please get in touch with your instructor."
        yield _as_text(result.problem)
        return
    yield f"**{_out_of(result.score, result.points)}**"
    if result.penalty:
        yield f"This is after a late penalty of {result.penalty:g}. {_as_text(result.lateness)}"
    if result.own_flag_lines:
        yield "This score may not be final. Your instructor was told:"
        yield from (f"- {_as_text(line)}" for line in result.own_flag_lines)
    if result.notes:
        yield "While reading your work we noticed:"
        yield from (f"- {_as_text(note)}" for note in result.notes)


def _section(question: QuestionFeedback) -> Iterator[str]:
    yield f"## {question.title}"
    yield f"**{_out_of(question.mark.score, question.mark.points)}**"
    mark = question.mark
    is_set_by_hand = question.is_overridden or bool(mark.manual.reason)
    if is_set_by_hand:
        yield "Your instructor has set that score."
    if mark.manual.reason:
        yield f"**The reason:** {mark.manual.reason}"
    for item in mark.applied_items:
        yield (
            f"- {item.text}"
            if mark.manual.has_own_points
            else f"- **{signed(item.points)}** {item.text}"
        )
    if verdict := question.verdict:
        if is_set_by_hand:
            yield "The automatic check said:"
        for finding in verdict.findings:
            yield from _finding(finding, verdict.book_url)
    for output in question.test_outputs:
        yield _fenced(output.get("text") or "\n".join(output.get("traceback", [])))
    for comment in question.comments:
        yield f"**Your marker says:** {comment}"
    if question.cells and question.mark.score != question.mark.points:
        yield "Your answer:"
        yield from (_fenced(cell.source) for cell in question.cells)


def _finding(finding: Finding, book_url: str) -> Iterator[str]:
    message = f": {_as_text(finding.message)}" if finding.message else ""
    yield f"{_SYMBOLS.get(finding.status, '○')} **{_as_text(finding.title)}**{message}"
    if finding.mistake:
        yield f"*{_as_text(finding.mistake)}.* {_as_text(finding.advice)}"
    if finding.hint:
        yield f"*{_as_text(finding.hint)}*\n\n{_fenced(finding.line)}"
    if finding.repair:
        yield f"With this change it passes:\n\n{_fenced(finding.repair)}"
    if section := finding.section:
        title = f"“{_as_text(section.title)}”"
        link = f"[{title}]({book_url.rstrip('/')}/{section.path})" if book_url else title
        yield f"See {link} in chapter {section.chapter}."
    for caption, text in finding.shown.items():
        yield f"{_as_text(caption)}:\n\n{_fenced(text)}"


def _out_of(score: float | None, points: float) -> str:
    return f"{'unmarked' if score is None else format(round(score, 2), 'g')} / {points:g}"


def _as_text(text: str) -> str:
    return re.sub(r"[\\`*_\[\]<>$&#|~]", r"\\\g<0>", " ".join(text.split()))


def _fenced(text: str) -> str:
    fence = "`" * max([3, *(len(run) + 1 for run in re.findall("`+", text))])
    return f"{fence}\n{text}\n{fence}" if text else ""
