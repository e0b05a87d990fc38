"""Judging synthetic answers in this process, which is quick enough to do for many students."""

import io
import random
import re
import tomllib
import warnings
from collections.abc import Iterable, Iterator, Mapping
from contextlib import redirect_stdout
from functools import cache, partial
from pathlib import Path
from typing import Any

import numpy as np

from autograder.checking import Answers, plain
from autograder.checking.hints.explaining import Explainer
from autograder.checking.inspection import inspect
from autograder.checking.personal import data_for
from autograder.checking.question import judge
from autograder.checking.verdict import Verdict
from autograder.course.assignment import Assignment, assignment_names
from mvncourse.program import find_course
from mvncourse.synthetic import solutions, variant_code

EXERCISES = Path(__file__).parent.parent / "exercises"
#: By assignment, question and name.
VARIANTS: dict[tuple[str, str, str], Any] = {
    (path.stem, question, name): variant
    for path in sorted(EXERCISES.glob("synthetic/*.toml"))
    for question, variants in tomllib.loads(path.read_text("utf-8"))["answers"].items()
    for name, variant in variants.items()
}


@cache
def assignments() -> dict[str, Assignment]:
    course = find_course(EXERCISES)
    return {name: Assignment(course, name) for name in assignment_names(course)}


@cache
def _model(assignment: str) -> tuple[dict[str, str], dict[str, float]]:
    each = assignments()[assignment]
    return solutions(each), each.points(each.read("source"))


def verdicts(
    assignment: str,
    name: str,
    variant: Mapping[str, Any] | None,
    seeds: Iterable[int],
    student: str | None = None,
    *,
    with_hints: bool = True,
) -> Iterator[Verdict]:
    """Those on the model answer or a variant of it, with inputs drawn from each seed."""
    model, points = _model(assignment)
    namespace: dict[str, Any] = {"np": np, "_ih": []}
    for question in assignments()[assignment].questions.values():
        given = data_for(student, question.given)
        code = model[question.name]
        namespace["_ih"].append(
            variant_code(variant, code) if variant and question.name == name else code
        )
        namespace |= {key: value.copy() for key, value in given.items()}
        with warnings.catch_warnings(action="ignore"), redirect_stdout(io.StringIO()):
            exec(namespace["_ih"][-1], namespace)
        if question.name == name:
            break

    checked = set(re.findall(r"(?m)^(?:def )?(\w+)(?:\(| =)", "\n".join(model.values())))

    def ask(request: dict[str, Any]) -> dict[str, Any]:
        return inspect(plain.loads(plain.dumps(request)), namespace)

    for seed in seeds:
        np.random.seed(seed)
        random.seed(seed)
        parts = question.parts(np.random.default_rng(seed))
        answers = Answers(ask, given)
        verdict = judge(parts, answers, points=points[name], section=question.section, book_url="")
        fresh = cache(partial(question.parts, np.random.default_rng([seed, 1])))
        explainer = Explainer(ask, is_practice=False, checked=checked)
        yield explainer.explained(verdict, parts, fresh, given) if with_hints else verdict
