"""How far a result may be off, as docs/checks.md states it. Each limit is tried from both sides."""

import numpy as np
import pytest

from autograder.checking import Answers, Seed, Wrong
from benchmarks.corpus import assignments, verdicts
from exercises.checks.rules.chains import drops_the_burn_in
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


@pytest.mark.parametrize(
    ("change", "told"),
    [("right(rho, X) + 1e-4", "not fixed combinations"), ("right(rho, X @ turn(X))", "3 inputs")],
)
def test_one_factor_adds_no_constant_and_mixes_two_inputs(change, told):
    code = solutions(assignments()["cholesky"])["ex7"]
    code += f"""
def turn(X):
    rotation = np.eye(X.shape[1])
    rotation[1:3, 1:3] = [[0.6, 0.8], [-0.8, 0.6]]
    return rotation
one_factor = lambda rho, X, right=one_factor: {change}"""
    (verdict,) = verdicts("cholesky", "ex7", {"code": code}, [0])
    assert (verdict.score, told in verdict.findings[0].message) == (0, True)


@pytest.mark.parametrize(("error", "passes"), [(1e-5, True), (3e-4, False)])
def test_typed_weights_may_be_off_in_the_fifth_decimal(error, passes):
    code = solutions(assignments()["cholesky"])["ex8"] + f"\nweights8 = np.add(weights8, {error})"
    (verdict,) = verdicts("cholesky", "ex8", {"code": code}, [0])
    assert (verdict.score == 3) == passes


def test_a_chain_that_drops_nothing_is_caught_wherever_it_starts():
    def stays_at_five(request):
        return {"status": "ok", "value": np.full((3, 2), 5.0)}

    with pytest.raises(Wrong, match="still next to the start"):
        drops_the_burn_in(Answers(stays_at_five), rng=Seed(0))
