"""Synthetic submissions, made from the released notebook and exercises/synthetic/."""

import zipfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import nbformat
from nbformat import NotebookNode

from autograder.checking.personal import ID_VARIABLE
from autograder.checking.verdict import Verdict
from autograder.common.errors import CourseError
from autograder.course.assignment import Assignment
from autograder.course.cells import is_personal, nbgrader_metadata, tested_question
from autograder.course.rubrics import split_rubric
from autograder.course.toml_file import parse_toml

_VARIANT_KEYS = {"code", "edit", "score", "mistake", "says"}


def read_corpus(assignment: Assignment) -> dict[str, Any]:
    path = assignment.course.folder / "synthetic" / f"{assignment.name}.toml"
    return parse_toml(path) if path.exists() else {}


def variants(assignment: Assignment) -> dict[tuple[str, str], Any]:
    """Return the synthetic answers, by question and name."""
    place = f"synthetic/{assignment.name}.toml"
    listed = {}
    for question, table in read_corpus(assignment).get("answers", {}).items():
        if question not in assignment.questions or not isinstance(table, dict):
            raise CourseError(f"{place} has answers to {question!r}, which is not a question.")
        for name, variant in table.items():
            keys = set(variant) if isinstance(variant, dict) else set()
            if len(keys & {"code", "edit"}) != 1 or keys - _VARIANT_KEYS:
                raise CourseError(
                    f"{place}: answers.{question}.{name} needs `code` or `edit`, "
                    "and may have `score`, `mistake` and `says`."
                )
            listed[question, name] = variant
    return listed


def solutions(assignment: Assignment) -> dict[str, str]:
    """Return the model answers, by cell id."""
    return {
        nbgrader_metadata(cell)["grade_id"]: "\n".join(
            line
            for line in split_rubric(cell.source)[0].splitlines()
            if not line.endswith(" SOLUTION")
        )
        for cell in assignment.read("source").cells
        if nbgrader_metadata(cell).get("solution")
    }


def variant_code(variant: Mapping[str, Any], solution: str) -> str:
    """Return the variant's own code, or the model answer with the variant's one edit."""
    if "code" in variant:
        return str(variant["code"])
    old, new = variant["edit"]
    if old not in solution:
        raise ValueError(f"the model answer has no {old!r} to edit")
    return solution.replace(old, new)


def disagreement(variant: Mapping[str, Any], verdict: Verdict) -> str | None:
    """Say how the verdict differs from the one that the corpus states for this variant."""
    score = variant.get("score", verdict.points)
    failed = next((each for each in verdict.findings if each.status != "passed"), None)
    if verdict.score != score:
        because = f" {failed.message}" if failed else ""
        return f"earns {verdict.score:g} points, not {score}.{because}"
    if "mistake" in variant and not failed:
        return "loses no points."
    if failed and failed.mistake != variant.get("mistake", ""):
        named, due = failed.mistake or "nothing", variant.get("mistake", "nothing")
        return f"is named as “{named}”, not “{due}”."
    if failed and variant.get("says", "") not in failed.message:
        return f"is told “{failed.message}”, which lacks “{variant['says']}”."
    return None


def with_id(notebook: NotebookNode, student: object) -> NotebookNode:
    """Type an id into the notebook, if it asks for one."""
    for cell in filter(is_personal, notebook.cells):
        if cell.cell_type == "code":
            cell.source = f"{ID_VARIABLE} = {student!r}"
    return notebook


def filled_in(assignment: Assignment, answers: Mapping[str, str]) -> NotebookNode:
    """Return the released notebook, with `answers` in the cells of those ids."""
    return with_answers(assignment.read("release"), answers)


def with_answers(notebook: NotebookNode, answers: Mapping[str, str]) -> NotebookNode:
    for cell in notebook.cells:
        cell.source = answers.get(nbgrader_metadata(cell).get("grade_id", ""), cell.source)
    return notebook


def write_download(assignment: Assignment, path: Path) -> None:
    """Write a zip with a folder for each student of the synthetic class."""
    corpus = read_corpus(assignment)
    with zipfile.ZipFile(path, "x", zipfile.ZIP_DEFLATED) as archive:
        for student, recipe in corpus["class"].items():
            answers = {} if recipe.get("blank") else solutions(assignment)
            for question, name in recipe.get("answers", {}).items():
                variant = corpus["answers"][question][name]
                answers[question] = variant_code(variant, answers[question])
            for cell, name in recipe.get("written", {}).items():
                answers[cell] = corpus["written"][cell][name]
            content = _saved(filled_in(assignment, answers), recipe.get("damage"))
            archive.writestr(f"{student}/{recipe.get('file', assignment.name + '.ipynb')}", content)


def _saved(notebook: NotebookNode, damage: str | None) -> str:
    if damage == "crashing cell":
        notebook.cells.insert(4, nbformat.v4.new_code_cell("import os\n\nos._exit(1)"))
    elif damage == "test cell deleted":
        notebook.cells.remove(next(filter(tested_question, notebook.cells)))
    text: str = nbformat.writes(notebook)
    return text[: len(text) // 2] if damage == "cut short" else text
