"""Feedback: one self-contained page for each student."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined
from nbformat import NotebookNode

from ..assignment import Assignment, role, tested_question, titled_graded_cells
from ..checking.display import verdict_html
from ..judge import verdict_of
from ..record import Mark, Result
from ..storage import write_whole

_TEMPLATES = Environment(
    loader=PackageLoader(__name__, "."),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
_TEMPLATES.filters["number"] = "{:g}".format


@dataclass
class _Section:
    """A graded cell, with the student's cells since the one before it."""

    title: str = ""
    cells: list[NotebookNode] = field(default_factory=list)
    comments: list[str] = field(default_factory=list)
    mark: Mark | None = None
    verdict: str = ""
    overridden: bool = False


def page_path(assignment: Assignment, student: str) -> Path:
    return assignment.folder("feedback", student) / f"{assignment.name}.html"


def write_feedback(
    assignment: Assignment, result: Result, notebook: NotebookNode | None, notes: list[str]
) -> None:
    """`notebook` is the judged one, or None if the result is a problem."""
    context: dict[str, Any] = {
        "course": assignment.course.settings.title,
        "assignment": assignment.name,
        "result": result,
        "notes": notes,
        "sections": _sections(notebook, result) if notebook else [],
    }
    page = _TEMPLATES.get_template("page.html").render(context)
    write_whole(page_path(assignment, result.student), page.encode(errors="replace"))


def _sections(notebook: NotebookNode, result: Result) -> list[_Section]:
    sections, current = [], _Section()
    titles = {role(cell)["grade_id"]: title for title, cell in titled_graded_cells(notebook)}
    for cell in notebook.cells:
        meta = role(cell)
        name = meta.get("grade_id", "")
        if name in result.comments:
            current.comments.append(result.comments[name])
        if meta.get("solution") or (cell.cell_type == "code" and not meta and cell.source.strip()):
            current.cells.append(cell)
        if name in result.marks:
            current.title = titles.get(name, name)
            current.mark = result.marks[name]
            if tested_question(cell):
                verdict = verdict_of(cell)
                current.verdict = verdict_html(verdict)
                current.overridden = verdict.score != current.mark.score
            sections.append(current)
            current = _Section()
    return sections
