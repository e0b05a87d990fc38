"""Packing the practice checks into a package that needs neither this one nor mvnkit.

It holds the code that compares and the values to compare with, but not the code that computed
them. It is written beside the source notebook, from where nbgrader copies it into the release
and into each run of ``nbgrader autograde``.
"""

import shutil
import zlib
from dataclasses import asdict
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from .. import checking
from ..assignment import Assignment
from ..checking import Question, plain
from ..checking.practice import PACKAGE, TRIALS_FILE
from ..errors import CourseError, one_line

_INIT = '''"""The practice checks. Keep this folder beside the notebook."""

from .checking.practice import check

__all__ = ["check"]
'''


def pack(assignment: Assignment) -> None:
    trials = _practice_trials(assignment)
    package = assignment.folder("source") / PACKAGE
    shutil.rmtree(package, ignore_errors=True)
    _copy_code(Path(checking.__file__).parent, package / "checking")
    _copy_code(assignment.course.folder / "checks" / "rules", package / "rules")
    (package / "__init__.py").write_text(_INIT, "utf-8")
    (package / TRIALS_FILE).write_bytes(trials)


def _practice_trials(assignment: Assignment) -> bytes:
    points = assignment.points(assignment.read("source"))
    try:
        questions = {
            name: _describe(question) | {"points": points[name]}
            for name, question in assignment.questions.items()
        }
        return plain.dumps(
            {"book_url": assignment.course.settings.book_url, "questions": questions}
        )
    except Exception as error:
        raise CourseError(
            f"A check of {assignment.name} failed to make its trials ({one_line(error)}). "
            f"Mend checks/{assignment.name}.py."
        ) from error


def _describe(question: Question) -> dict[str, Any]:
    rng = np.random.default_rng(zlib.crc32(question.name.encode()))
    parts = [
        {"title": part.title, "weight": part.weight, "trials": list(map(_reference, part.trials))}
        for part in question.parts(rng)
    ]
    return {"section": asdict(question.section), "parts": parts}


def _reference(trial: "partial[None]") -> dict[str, Any]:
    module = trial.func.__module__.partition(".")[2]
    if not module.startswith("rules.") or trial.args:
        raise ValueError(f"{trial.func.__name__} must be in checks/rules and take data by keyword")
    return {"module": module, "rule": trial.func.__name__, "data": trial.keywords}


def _copy_code(source: Path, target: Path) -> None:
    for path in source.rglob("*.py"):
        if ".ipynb_checkpoints" not in path.parts:
            copy = target / path.relative_to(source)
            copy.parent.mkdir(parents=True, exist_ok=True)
            code = path.read_text("utf-8").replace(checking.__name__, f"{PACKAGE}.checking")
            copy.write_text(code, "utf-8")
