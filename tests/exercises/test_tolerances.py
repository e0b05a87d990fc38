"""How far a result may be off, as docs/checks.md states it. Each limit is tried from both sides."""

import numpy as np
import pytest

import mvnkit
from autograder.checking import Answers, Wrong
from benchmarks.corpus import assignments, verdicts
from exercises.checks.rules.typed import typed_factor
from exercises.checks.samplers import sweep, sweep_inputs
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
    assert verdict.score == 2 * share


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


@pytest.mark.parametrize(
    ("sweeps", "mistake"),
    [("burn", ""), ("burn + 1", "A sweep too many"), ("max(burn - 1, 0)", "A sweep too few")],
)
def test_a_burn_in_may_not_be_off_by_one(sweeps, mistake):
    code = solutions(assignments()["samplers"])["gibbs"]
    code += f"\ngibbs = lambda m, s, r, n, burn, g, right=gibbs: right(m, s, r, n, {sweeps}, g)"
    (verdict,) = verdicts("samplers", "gibbs", {"code": code}, [0])
    assert (verdict.findings[1].mistake, verdict.score) == (mistake, 3.25 if mistake else 4)


def test_the_reference_of_a_sweep_draws_from_each_conditional_law():
    (arguments,) = sweep_inputs(np.random.default_rng(0))[2:3]
    x, mean, precision, z = arguments.values()
    law, state = mvnkit.MultivariateNormal(mean, precision=precision), x.copy()
    for i in range(len(x)):
        given = law.condition({j: state[j] for j in range(len(x)) if j != i})
        state[i] = given.mean.item() + np.sqrt(given.cov.item()) * z[i]
    np.testing.assert_allclose(sweep(x, mean, precision, z), state)
