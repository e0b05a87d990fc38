"""`observe` against the textbook's formulas, worked by mpmath where doubles would not do."""

import tracemalloc

import mpmath
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import linalg, sparse, stats

from benchmarks.models import dense_covariance
from mvnkit import InputError, MultivariateNormal, gibbs

from .matrices import EXERCISE_8, grid_precision

MEAN, COV = np.arange(5.0), dense_covariance(5)
A = np.random.default_rng(0).standard_normal((3, 5))
ROOT = np.random.default_rng(1).standard_normal((5, 4))
LAWS = {
    "cov": ({"cov": COV}, COV),
    "precision": ({"precision": np.linalg.inv(COV)}, COV),
    "upper factor": ({"factor": np.triu(COV)}, np.triu(COV) @ np.triu(COV).T),
    "singular": ({"cov": ROOT @ ROOT.T}, ROOT @ ROOT.T),
    "sparse cov": ({"cov": sparse.csr_array(COV)}, COV),
    "sparse precision": ({"precision": sparse.csr_array(np.linalg.inv(COV))}, COV),
}
NOISES = {
    "none": (None, np.zeros((3, 3))),
    "one variance": (0.3, 0.3 * np.eye(3)),
    "partly zero": (np.diag([1, 0, 2]), np.diag([1, 0, 2])),
    "sparse": (sparse.diags_array([1.0, 3, 2]), np.diag([1, 3, 2])),
    "full": (dense_covariance(3), dense_covariance(3)),
    "rank one": (np.ones((3, 3)), np.ones((3, 3))),
}


def textbook(mean, cov, weights, y, noise):
    gain = cov @ weights.T @ np.linalg.inv(weights @ cov @ weights.T + noise)
    return mean + gain @ (y - weights @ mean), cov - gain @ weights @ cov


@pytest.mark.parametrize("layout", [np.array, sparse.csr_array])
@pytest.mark.parametrize("noise", NOISES)
@pytest.mark.parametrize("law", LAWS)
def test_every_form_with_every_noise(law, noise, layout):
    (given, cov), (passed, noise) = LAWS[law], NOISES[noise]
    prior = MultivariateNormal(MEAN, **given)
    posterior = prior.observe(layout(A), [1, 2, 3], passed)
    mean, cov = textbook(MEAN, cov, A, [1, 2, 3], noise)
    assert_allclose(posterior.mean, mean, atol=1e-9)
    assert_allclose(posterior.cov, cov, atol=1e-9)
    assert posterior.rank == prior.rank - 3 + np.linalg.matrix_rank(noise)
    draws = posterior.sample(4, rng=0)
    values, vectors = np.linalg.eigh(cov)
    values, vectors = values[-posterior.rank :], vectors[:, -posterior.rank :]
    expected = stats.norm.logpdf((draws - mean) @ vectors, scale=values**0.5).sum(axis=1)
    assert_allclose(posterior.logpdf(draws), expected, rtol=1e-7)
    assert np.isfinite(posterior.logpdf(draws + 0.1)).all() == (posterior.rank == 5)


@pytest.mark.parametrize("noises", [(0, 0, 0), (0, 1, 0), (2, 0, 1), (1, 2, 3)])
@pytest.mark.parametrize("law", LAWS)
def test_one_at_a_time_is_all_at_once(law, noises):
    posterior = MultivariateNormal(MEAN, **LAWS[law][0])
    for row, y, noise in zip(A, [1, 2, 3], noises, strict=True):
        posterior = posterior.observe(row, y, noise)
    mean, cov = textbook(MEAN, LAWS[law][1], A, [1, 2, 3], np.diag(noises))
    assert_allclose(posterior.mean, mean, atol=1e-9)
    assert_allclose(posterior.cov, cov, atol=1e-9)


@pytest.mark.parametrize("law", LAWS)
def test_an_exact_reading_of_a_variable_is_conditioning(law):
    prior = MultivariateNormal(MEAN, **LAWS[law][0])
    posterior, expected = prior.observe(np.eye(5)[[1]], [7]), prior.condition({1: 7})
    assert posterior.marginal([1]).rank == 0
    assert posterior.affine(np.eye(5)[1]).rank == 0
    assert_allclose(posterior.marginal([0, 2, 3, 4]).cov, expected.cov, atol=1e-10)
    assert_allclose(posterior.condition({1: 7}).mean, expected.mean, atol=1e-10)
    assert_allclose(gibbs(posterior, 3, rng=0)[:, 1], 7)
    assert posterior.cdf([np.inf, 7.001, np.inf, np.inf, np.inf]) == 1
    assert_allclose(posterior.sample_truncated(3, 0, lower=[9, 6, *[-np.inf] * 3])[:, 1], 7)
    assert_allclose(posterior.observe(np.eye(5)[1], 7).cov, posterior.cov, atol=1e-12)
    with pytest.raises(InputError, match="y is impossible"):
        posterior.observe(np.eye(5)[1], 7.01)


def test_exact_readings_may_repeat_but_not_contradict():
    law = MultivariateNormal([0, 0, 0], EXERCISE_8)
    assert law.observe([1, -1, 2], 0).rank == 2
    assert law.observe(np.eye(3), [1, 3, 1]).rank == 0
    assert law.observe([[1, 0, 0]] * 2, [1, 1], np.ones((2, 2))).mean[0] == pytest.approx(0.5)
    for weights, y, noise in [
        ([1, -1, 2], 0.01, None),
        (np.eye(3), [1, 3, 2], 0),
        ([[1, 0, 0]] * 2, [1, 2], np.ones((2, 2))),
    ]:
        with pytest.raises(InputError, match="y is impossible"):
            law.observe(weights, y, noise)


@pytest.mark.parametrize("noise", [1e-40, 1e-12, 1e12])
@pytest.mark.parametrize("cov", [[[1e12, 0], [0, 1]], [[1e12, 1e12], [1e12, 1e12]]])
def test_a_vague_prior_and_a_sharp_reading(cov, noise):
    prior = MultivariateNormal([0, 0], cov)
    posterior = prior.observe([1, 0], 3, noise)
    assert posterior.rank == prior.rank
    assert posterior.cov[0, 0] == pytest.approx(1 / (1e-12 + 1 / noise), rel=1e-12, abs=0)


def test_a_regression_on_many_rows_forms_no_square_of_them():
    rows = np.random.default_rng(0).standard_normal((100_000, 3))
    y = rows @ [1, 2, 3]
    posterior = MultivariateNormal(np.zeros(3), np.eye(3)).observe(rows, y, 4)
    assert_allclose(posterior.mean, np.linalg.solve(rows.T @ rows + 4 * np.eye(3), rows.T @ y))


@pytest.mark.parametrize("steps", [300, pytest.param(10_000, marks=pytest.mark.slow)])
@pytest.mark.parametrize(
    ("start", "shake"), [([[1e8, 0], [0, 1e8]], 0), ([[1, 0], [0, 1]], 1e-3), ([[4, 2], [2, 1]], 0)]
)
def test_a_kalman_filter_keeps_its_digits(start, shake, steps):
    move, kick, noise = [[1, 1], [0, 1]], shake * np.array([[0.5], [1]]), 1e-8
    seen = 0.5 * np.arange(2, steps + 2) + 1e-4 * np.random.default_rng(0).standard_normal(steps)
    law = MultivariateNormal([0, 0], start)
    for y in seen:
        law = law.affine(move)
        if shake:
            law = MultivariateNormal(law.mean, law.cov + kick @ kick.T)
        law = law.observe([1, 0], y, noise)

    with mpmath.workdps(60):
        move, kick, cov = (mpmath.matrix(np.array(m).tolist()) for m in (move, kick, start))
        mean = mpmath.matrix([0, 0])
        for y in seen:
            mean, cov = move * mean, move * cov * move.T + kick * kick.T
            gain = cov[:, 0] / (cov[0, 0] + noise)
            mean, cov = mean + gain * (y - mean[0]), cov - gain * cov[0, :]
    assert law.rank == np.linalg.matrix_rank(start)
    assert_allclose(law.cov, np.array(cov.tolist(), float), rtol=1e-7)
    assert_allclose(law.mean, np.array(list(mean), float), rtol=1e-11)


def test_a_singular_law_keeps_its_rank_while_it_turns():
    turn = linalg.expm([[0, 0.7, 0.1], [-0.7, 0, 0.3], [-0.1, -0.3, 0]])
    law = MultivariateNormal([0, 0, 0], EXERCISE_8)
    for _ in range(400):
        law = law.affine(turn).observe([1, 0, 0], 0, 1)
    assert law.rank == 2


@pytest.mark.usefixtures("backend")
@pytest.mark.parametrize("exact", [0, 3])
def test_a_sparse_precision_stays_sparse(exact):
    precision, dim = grid_precision(80), 6400
    weights = sparse.eye_array(dim, format="csr")[::9]
    y, noise = np.ones(weights.shape[0]), np.r_[np.zeros(exact), np.full(712 - exact, 0.1)]
    tracemalloc.start()
    prior = MultivariateNormal(np.zeros(dim), precision=precision)
    posterior = prior.observe(weights, y, sparse.diags_array(noise))
    squared = posterior.mahalanobis(posterior.sample(3, rng=0)) ** 2
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 8 * dim**2 / 10
    assert_allclose(squared, dim - exact, rtol=0.1)
    system = sparse.block_array([[precision, weights.T], [weights, -sparse.diags_array(noise)]])
    solved = sparse.linalg.spsolve(system.tocsc(), np.r_[np.zeros(dim), y])
    assert_allclose(posterior.mean, solved[:dim], atol=1e-10)


@pytest.mark.parametrize(
    ("weights", "y", "noise", "message"),
    [
        (A.T, [1, 2, 3], 1, "A must have 5 columns"),
        (sparse.csr_array(A.T), [1, 2, 3], 1, "A must have 5 columns"),
        (A, [1, 2], 1, r"y must have shape \(3,\)"),
        (A, [1, np.nan, 3], 1, r"y\[1\] = nan"),
        (A, [1, 2, 3], -1, "variance of 0 or more"),
        (A, [1, 2, 3], np.nan, "variance of 0 or more"),
        (A, [1, 2, 3], [1, 2, 3], r"np.diag\(noise\)"),
        (A, [1, 2, 3], np.diag([1, -1, 1]), r"noise\[1, 1\] = -1"),
    ],
)
def test_refusals(weights, y, noise, message):
    with pytest.raises(InputError, match=message):
        MultivariateNormal(MEAN, COV).observe(weights, y, noise)


def test_a_variable_that_was_read_has_that_very_value():
    for y in np.linspace(0.1, 3, 30):
        assert MultivariateNormal(MEAN, COV).observe(np.eye(5)[2], y).mean[2] == y


@pytest.mark.parametrize(("mean", "variance", "gap"), [(1.7e9, 1, 3), (0, 1e12, 0.3)])
def test_a_contradiction_is_seen_beside_large_numbers(mean, variance, gap):
    with pytest.raises(InputError, match="y is impossible"):
        MultivariateNormal(mean, variance).observe([[1], [1]], [mean, mean + gap])


def test_a_reading_counts_beside_a_vague_prior():
    law = MultivariateNormal([0, 0, 0], np.diag([1e24, 1, 1]))
    assert_allclose(law.observe([[1, 1, 0], [1, 0, 1]], [0, 5]).mean, [2.5, -2.5, 2.5])
