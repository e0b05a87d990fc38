"""Synthetic submissions, made from the released notebook and exercises/synthetic/."""

import tomllib
import zipfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import nbformat
from nbformat import NotebookNode

from autograder.assignment import Assignment, role, tested_question


def read_corpus(assignment: Assignment) -> dict[str, Any]:
    path = assignment.course.folder / "synthetic" / f"{assignment.name}.toml"
    return tomllib.loads(path.read_text("utf-8"))


def solutions(assignment: Assignment) -> dict[str, str]:
    """The model answers, by cell id."""
    return {
        role(cell)["grade_id"]: "\n".join(
            line for line in cell.source.splitlines() if not line.endswith(" SOLUTION")
        ).partition("\n\nRubric:")[0]
        for cell in assignment.read("source").cells
        if role(cell).get("solution")
    }


def variant_code(variant: Mapping[str, Any], solution: str) -> str:
    """A variant has code of its own, or one edit to make in the model answer."""
    if "code" in variant:
        return str(variant["code"])
    old, new = variant["edit"]
    if old not in solution:
        raise ValueError(f"the model answer has no {old!r} to edit")
    return solution.replace(old, new)


def filled_in(assignment: Assignment, answers: Mapping[str, str]) -> NotebookNode:
    """The released notebook, with `answers` in the cells of those ids."""
    notebook = assignment.read("release")
    for cell in notebook.cells:
        cell.source = answers.get(role(cell).get("grade_id", ""), cell.source)
    return notebook


def write_download(assignment: Assignment, path: Path) -> None:
    """A zip with a folder for each student of the synthetic class."""
    corpus = read_corpus(assignment)
    with zipfile.ZipFile(path, "x", zipfile.ZIP_DEFLATED) as archive:
        for student, recipe in corpus["class"].items():
            answers = {} if recipe.get("blank") else solutions(assignment)
            for question, name in recipe.get("answers", {}).items():
                variant = corpus["answers"][question][name]
                answers[question] = variant_code(variant, answers[question])
            content = _saved(filled_in(assignment, answers), recipe.get("damage"))
            archive.writestr(f"{student}/{recipe.get('file', assignment.name + '.ipynb')}", content)


def _saved(notebook: NotebookNode, damage: str | None) -> str:
    if damage == "crashing cell":
        notebook.cells.insert(4, nbformat.v4.new_code_cell("import os\n\nos._exit(1)"))
    elif damage == "test cell deleted":
        notebook.cells.remove(next(filter(tested_question, notebook.cells)))
    text: str = nbformat.writes(notebook)
    return text[: len(text) // 2] if damage == "cut short" else text
