"""Looking for the text of a solution in a release."""

import re
from collections.abc import Iterator
from pathlib import Path

import nbformat

from autograder.course.assignment import Assignment
from autograder.course.cells import nbgrader_metadata

# A shorter line, such as `d = len(cov)`, is anyone's.
_SHORTEST = 16
_MARKER = re.compile(r"#+ *(BEGIN|END) +(SOLUTION|HIDDEN +TESTS)|\bRubric:", re.IGNORECASE)
_REGION = re.compile(r"BEGIN SOLUTION[^\n]*\n(.*?)[^\n]*END SOLUTION", re.DOTALL)


def leaks(assignment: Assignment) -> list[str]:
    folder, secrets, found = assignment.folder("release"), dict(_secret_lines(assignment)), []
    for path in sorted(path for path in folder.rglob("*") if path.is_file()):
        name, text = path.relative_to(folder), _text(path)
        squeezed = _squeezed(text)
        found += [
            f"{name} holds a line of the solution of {cell}: {line[:60]}"
            for line, cell in secrets.items()
            if _squeezed(line) in squeezed
        ]
        if marker := _MARKER.search(text):
            found.append(f"{name} still has “{marker[0]}”. Is that cell marked as an answer?")
    return found


def _secret_lines(assignment: Assignment) -> Iterator[tuple[str, str]]:
    notebooks = (assignment.read("source", ".", name) for name in assignment.notebooks)
    for cell in (cell for notebook in notebooks for cell in notebook.cells):
        if nbgrader_metadata(cell).get("solution"):
            for line in "\n".join(_REGION.findall(cell.source) or [cell.source]).splitlines():
                is_heading = line.lstrip().startswith(("import ", "from ", "def "))
                if len(_squeezed(line)) >= _SHORTEST and not is_heading:
                    yield line.strip(), nbgrader_metadata(cell)["grade_id"]


def _text(path: Path) -> str:
    text = path.read_text("utf-8", "replace")
    if path.suffix == ".ipynb":
        return "\n".join(cell.source for cell in nbformat.reads(text, as_version=4).cells)
    return text


def _squeezed(text: str) -> str:
    return "".join(text.split())
