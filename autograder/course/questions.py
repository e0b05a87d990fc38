"""Importing a course's checks."""

import hashlib
import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from importlib.util import module_from_spec
from pathlib import Path

from ..checking import Question
from ..common.errors import CourseError, describe_error


def load_questions(checks: Path, assignment: str) -> dict[str, Question]:
    try:
        module = import_module(f"{_package_for(checks)}.{assignment}")
        return {question.name: question for question in module.QUESTIONS}
    except Exception as error:
        raise CourseError(
            f"The checks in {checks / assignment}.py failed to load ({describe_error(error)}). "
            "That file must define a list QUESTIONS."
        ) from error


def _package_for(checks: Path) -> str:
    """Make the folder importable, under a name that no other course or version of it shares."""
    digest = hashlib.sha256(bytes(checks))
    for path in sorted(checks.rglob("*.py")):
        digest.update(path.read_bytes())
    name = "course_checks_" + digest.hexdigest()[:12]
    if name not in sys.modules:
        spec = ModuleSpec(name, loader=None, is_package=True)
        spec.submodule_search_locations = [str(checks)]
        sys.modules[name] = module_from_spec(spec)
    return name
