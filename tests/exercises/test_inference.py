"""The references of the inference assignment, against other ways to the same results."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import linalg, stats

from autograder.checking.hints import slips
from autograder.checking.hints.explaining import Explainer
from benchmarks import corpus
from benchmarks.corpus import VARIANTS, assignments, verdicts
from exercises.checks import inference
from mvncourse.synthetic import solutions


@pytest.fixture(params=range(3))
def rng(request):
    return np.random.default_rng(request.param)


def logpdf(x, mean, cov):
    return stats.multivariate_normal(mean, cov).logpdf(x)


def test_the_conditional_density_is_the_joint_over_the_marginal(rng):
    call = inference.condition_call(5, [3, 0], rng)
    mean, cov, given, values = call.values()
    points = rng.normal(size=(20, 5))
    points[:, given] = values
    expected = logpdf(points, mean, cov) - logpdf(values, mean[given], cov[given][:, given])
    assert_allclose(logpdf(points[:, [1, 2, 4]], *inference.condition(**call).values()), expected)


def test_the_update_obeys_bayes_rule(rng):
    call = inference.update_call(3, 2, rng)
    mean, cov, A, noise_cov, y = call.values()
    x = rng.normal(size=(20, 3))
    unscaled = logpdf(x, mean, cov) + logpdf(y - x @ A.T, [0, 0], noise_cov)
    assert np.ptp(logpdf(x, *inference.update(**call).values()) - unscaled) < 1e-8


def test_the_prediction_has_the_moments_of_simulated_states(rng):
    call = inference.predict_call(3, rng)
    mean, cov, F, motion_cov = call.values()
    states = rng.multivariate_normal(mean, cov, 100_000) @ F.T
    states += rng.multivariate_normal(0 * mean, motion_cov, len(states))
    mean, cov = inference.kalman_predict(**call).values()
    whitened = linalg.solve_triangular(np.linalg.cholesky(cov), (states - mean).T, lower=True)
    assert_allclose(whitened.mean(axis=1), 0, atol=0.02)
    assert_allclose(np.cov(whitened), np.eye(3), atol=0.03)


def test_the_process_is_a_bayesian_regression_on_many_bumps(rng):
    """Bumps of width ℓ/√2 with independent weights add up to a process with this kernel."""
    call = inference.process_call(4, 3, rng)
    t, y, t_new, length, noise_var = call.values()
    centres, step = np.linspace(-8, 12, 101, retstep=True)

    def bumps(at):
        scale = (2 * step**2 / np.pi / length**2) ** 0.25
        return scale * np.exp(-((at[:, None] - centres) ** 2) / length**2)

    weights_cov = linalg.inv(np.eye(101) + bumps(t).T @ bumps(t) / noise_var)
    means, variances = inference.gp_predict(**call).values()
    assert_allclose(means, bumps(t_new) @ weights_cov @ bumps(t).T @ y / noise_var, atol=1e-9)
    assert_allclose(variances, np.diag(bumps(t_new) @ weights_cov @ bumps(t_new).T), atol=1e-9)


def test_the_components_are_eigenvectors_and_rebuild_by_least_squares(rng):
    X, r = inference.components_call(12, 5, 3, rng).values()
    variances, U, rebuilt = inference.principal_components(X, r).values()
    assert_allclose(variances, linalg.eigvalsh(np.cov(X.T))[::-1][:r])
    assert_allclose(np.cov(X.T) @ U, U * variances, atol=1e-10)
    assert_allclose(U.T @ U, np.eye(r), atol=1e-12)
    design = np.column_stack([np.ones(len(X)), X @ U])
    assert_allclose(rebuilt, design @ linalg.lstsq(design, X)[0], atol=1e-10)


def test_the_written_answer_is_true(rng):
    cov, noise = inference.normal_law(4, rng)["cov"], 0.7
    values, vectors = linalg.eigh(cov)
    traces = []
    for j, u in enumerate(vectors.T):
        after = linalg.inv(linalg.inv(cov) + np.outer(u, u) / noise)
        assert_allclose(after, cov - values[j] ** 2 / (values[j] + noise) * np.outer(u, u))
        expected = np.where(np.arange(4) == j, values * noise / (values + noise), values)
        assert_allclose(vectors.T @ after @ vectors, np.diag(expected), atol=1e-10)
        traces.append(after.trace())
    assert np.argmin(traces) == np.argmax(values)


def test_unsorted_eigenvalues_pass_for_nobody():
    code = solutions(assignments()["inference"])["principal_components"]
    code = code.replace("eigh", "eig").replace("np.argsort(-values)[:r]", "np.arange(r)")
    found = verdicts(
        "inference", "principal_components", {"code": code}, range(10), with_hints=False
    )
    assert {verdict.findings[0].status for verdict in found} == {"wrong"}


def test_a_slip_that_raises_gets_the_same_repair_in_every_part():
    (verdict,) = verdicts("inference", "kalman_update", {"edit": ["y - A @ mean", "y - mean"]}, [3])
    mean, cov, *_ = verdict.findings
    assert mean.repair
    assert (cov.hint, cov.repair) == (mean.hint, mean.repair)


@pytest.fixture
def in_practice(monkeypatch):
    """Give the first wrong part as a student sees it, where a known mistake gets its line too."""
    monkeypatch.setattr(
        corpus, "Explainer", lambda ask, is_practice, checked: Explainer(ask, True, checked)
    )

    def first_wrong(question, variant):
        (verdict,) = verdicts("inference", question, variant, [1])
        return next(each for each in verdict.findings if each.status == "wrong")

    return first_wrong


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "line", "hint"),
    [
        ("smallest", "order = np.argsort(values)[:r]", slips.SORTING),
        ("only-the-values-sorted", "", ""),
        ("eig-unsorted", "", ""),
    ],
)
def test_a_wrong_order_is_not_called_a_wrong_sign(in_practice, name, line, hint):
    finding = in_practice(
        "principal_components", VARIANTS["inference", "principal_components", name]
    )
    assert finding.mistake
    assert (finding.line, finding.hint) == (line, hint)


def test_a_missing_term_is_placed_where_the_matrix_is_made(in_practice):
    finding = in_practice("kalman_update", {"edit": [" + noise_cov", ""]})
    assert finding.line == "cov_y = A @ cov @ A.T"


@pytest.mark.parametrize(
    ("name", "title"),
    [
        ("no-two", "Gaussian processes"),
        ("no-noise", "Predicting a curve"),
        ("deviations", "Predicting a curve"),
    ],
)
def test_a_slip_in_the_process_cites_the_section_that_covers_it(name, title):
    (verdict,) = verdicts("inference", "gp_predict", VARIANTS["inference", "gp_predict", name], [1])
    assert {each.section.title for each in verdict.findings if each.status == "wrong"} == {title}
