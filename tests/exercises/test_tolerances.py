"""How far a result may be off, as docs/checks.md states it. Each limit is tried from both sides."""

import pytest

from benchmarks.corpus import assignments, verdicts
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
