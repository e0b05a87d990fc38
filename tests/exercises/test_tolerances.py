"""How far a result may be off, as docs/checks.md states it. Each limit is tried from both sides."""

import numpy as np
import pytest

from autograder.checking import Answers, Wrong
from benchmarks.corpus import assignments, verdicts
from exercises.checks.rules.typed import typed_factor
from mvncourse.synthetic import solutions

from ..helpers import ASSIGNMENTS

#: The assignment, the question, and the relative error that must pass and that must fail.
FUNCTIONS = [
    ("correlation", "cov_to_corr", 5e-7, 3e-6),
    ("correlation", "corr_to_cov", 5e-7, 3e-6),
    ("correlation", "conditional", 5e-7, 3e-6),
    ("samplers", "logpdf_cov", 5e-7, 3e-6),
    ("samplers", "logpdf_precision", 5e-7, 3e-6),
    ("samplers", "fit_line", 5e-7, 3e-6),
    ("samplers", "symmetric_root", 5e-6, 3e-5),
    ("cholesky", "cholesky", 1e-9, 3e-7),
    ("cholesky", "ex7", 2e-7, 2e-6),
]


def score_when_scaled(assignment, question, factor):
    """Return the share of the points that the model answer earns if its results are scaled."""
    name = {"ex7": "one_factor"}.get(question, question)
    code = solutions(assignments()[assignment])[question]
    code += f"\n{name} = lambda *a, right={name}: np.multiply(right(*a), {factor!r})"
    (verdict,) = verdicts(assignment, question, {"code": code}, [0])
    return verdict.score / ASSIGNMENTS[assignment][question]


@pytest.mark.parametrize(("assignment", "question", "passes", "fails"), FUNCTIONS)
def test_rounding_passes_and_a_little_more_earns_nothing(assignment, question, passes, fails):
    assert score_when_scaled(assignment, question, 1 + passes) == 1
    assert score_when_scaled(assignment, question, 1 + fails) == 0


@pytest.mark.parametrize(("reshape", "share"), [("[:, None]", 1), ("[:-1]", 0), (".sum()", 0)])
def test_a_vector_may_be_a_column_and_no_other_shape(reshape, share):
    code = solutions(assignments()["samplers"])["logpdf_cov"]
    code += f"\nlogpdf_cov = lambda *a, right=logpdf_cov: right(*a){reshape}"
    (verdict,) = verdicts("samplers", "logpdf_cov", {"code": code}, [0])
    assert verdict.score == 3 * share


def test_a_typed_factor_with_four_decimals_gets_no_allowance_for_hand_work():
    typed = {"status": "ok", "value": np.eye(5)}
    answers = Answers(lambda request: typed, {"V5": np.eye(5) * 1.00001**2})
    with pytest.raises(Wrong, match=r"L5\[0, 0\]"):
        typed_factor(answers, name="L5", matrix="V5", signs=[1] * 5)
