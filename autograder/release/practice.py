"""Packing the practice checks into a package that needs nothing else of ours.

It holds the code that compares and the values to compare with, but not the code that computed
them. It is written beside the source notebook, from where nbgrader copies it into the release
and into each run of ``nbgrader autograde``.
"""

import math
import shutil
import zlib
from collections.abc import Callable
from dataclasses import asdict
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from .. import checking
from ..checking import Part, Question, plain
from ..checking.practice import PACKAGE, TRIALS_FILE
from ..common.errors import CourseError, describe_error
from ..course.assignment import Assignment
from ..course.cells import asks_for_id, nbgrader_metadata, tested_question, titled_graded_cells

_INIT = '''"""The practice checks. The notebook carries a copy, and does not need this folder."""

import sys

if sys.version_info < (3, 11):
    raise ImportError("The checks need Python 3.11 or later. Choose a newer kernel.")

from .checking.practice import check, given, summary

__all__ = ["check", "given", "summary"]
'''


def pack(assignment: Assignment) -> None:
    if not assignment.has_checks:
        return
    trials = _practice_trials(assignment)
    package = assignment.folder("source") / PACKAGE
    shutil.rmtree(package, ignore_errors=True)
    _copy_code(Path(checking.__file__).parent, package / "checking")
    _copy_code(assignment.course.folder / "checks" / "rules", package / "rules")
    (package / "__init__.py").write_text(_INIT, "utf-8")
    (package / TRIALS_FILE).write_bytes(trials)


def _practice_trials(assignment: Assignment) -> bytes:
    source = assignment.read("source")
    points = assignment.points(source)
    settings, seconds = assignment.course.settings, assignment.course.limits.cell_seconds
    try:
        questions = {
            name: _describe(question) | {"points": points[name]}
            for name, question in assignment.questions.items()
        }
        return plain.dumps(
            {
                "notebook": assignment.notebook_path("release").name,
                "book_url": settings.book_url,
                "seconds": seconds if math.isfinite(seconds) else None,
                "personal": settings.personal_numbers and asks_for_id(source),
                "outline": [
                    {
                        "title": title,
                        "points": nbgrader_metadata(cell)["points"],
                        "question": tested_question(cell),
                    }
                    for title, cell in titled_graded_cells(source)
                ],
                "questions": questions,
            }
        )
    except Exception as error:
        raise CourseError(
            f"A check of {assignment.name} failed to make its trials ({describe_error(error)}). "
            f"Mend checks/{assignment.name}.py."
        ) from error


def _describe(question: Question) -> dict[str, Any]:
    rng = np.random.default_rng(zlib.crc32(question.name.encode()))
    # The second draw is for confirming a repair. Both stay text until their question is checked.
    parts, fresh = (plain.dumps(list(map(_part, question.parts(rng)))).decode() for _ in range(2))
    given = {name: _path(maker) for name, maker in question.given.items()}
    return {
        "section": asdict(question.section),
        "parts": parts,
        "fresh_parts": fresh,
        "given": given,
    }


def _part(part: Part) -> dict[str, Any]:
    trials, section = list(map(_trial, part.trials)), part.section and asdict(part.section)
    return vars(part) | {"trials": trials, "section": section}


def _trial(trial: "partial[None]") -> dict[str, Any]:
    if trial.args:
        raise ValueError(f"{trial.func.__name__} must take its data by keyword")
    return {"rule": _path(trial.func), "data": trial.keywords}


def _path(function: Callable[..., Any]) -> str:
    module = function.__module__.partition(".")[2]
    if not module.startswith(("rules.", "checking.")):
        raise ValueError(f"{function.__name__} must be in checks/rules")
    return f"{module}.{function.__name__}"


def _copy_code(source: Path, target: Path) -> None:
    for path in source.rglob("*.py"):
        if ".ipynb_checkpoints" not in path.parts:
            copy = target / path.relative_to(source)
            copy.parent.mkdir(parents=True, exist_ok=True)
            code = path.read_text("utf-8").replace(checking.__name__, f"{PACKAGE}.checking")
            copy.write_text(code, "utf-8")
