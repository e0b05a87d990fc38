"""The contract: every form of a covariance behaves as the dense formulas say."""

import pickle

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import linalg, sparse, stats

from mvnkit import MultivariateNormal, gibbs

from .matrices import grid_precision, scaled_error

DIM = 9
MEAN = np.linspace(-3, 5, DIM)
THIN = grid_precision(3)
FULL = THIN.toarray()
WIDE, TALL = (np.random.default_rng(k).standard_normal((DIM, k)) for k in (14, 6))


def schur(cov, given):
    rest = np.delete(np.arange(len(cov)), given)
    slopes = cov[np.ix_(rest, given)] @ np.linalg.pinv(cov[np.ix_(given, given)])
    return rest, slopes, cov[np.ix_(rest, rest)] - slopes @ cov[np.ix_(given, rest)]


def built(**arguments):
    return lambda: MultivariateNormal(MEAN, **arguments)


def conditioned():
    joint = MultivariateNormal(np.r_[np.zeros(7), MEAN], grid_precision(4))
    return joint.condition(dict.fromkeys(range(7), 0))


FORMS = {
    "cov": (built(cov=FULL), FULL),
    "data frame": (built(cov=pd.DataFrame(FULL)), FULL),
    "singular cov": (built(cov=TALL @ TALL.T), TALL @ TALL.T),
    "precision": (built(precision=FULL), np.linalg.inv(FULL)),
    "triangular factor": (built(factor=-np.linalg.cholesky(FULL)), FULL),
    "wide factor": (built(factor=WIDE), WIDE @ WIDE.T),
    "tall factor": (built(factor=TALL), TALL @ TALL.T),
    "redundant factor": (built(factor=np.hstack([TALL, TALL])), 2 * TALL @ TALL.T),
    "sparse cov": (built(cov=THIN), FULL),
    "sparse singular cov": (built(cov=sparse.coo_matrix(TALL @ TALL.T)), TALL @ TALL.T),
    "sparse precision": (built(precision=sparse.lil_matrix(THIN)), np.linalg.inv(FULL)),
    "sparse factor": (built(factor=THIN), FULL @ FULL),
    "sparse cov, conditioned": (conditioned, schur(grid_precision(4).toarray(), range(7))[2]),
}


@pytest.fixture(params=FORMS)
def case(request, backend):
    build, cov = FORMS[request.param]
    return build(), cov, stats.multivariate_normal(MEAN, cov, allow_singular=True, seed=0)


def assert_law(law, mean, cov):
    assert_allclose(law.mean, mean, atol=1e-9)
    assert_allclose(law.cov, cov, atol=1e-9)
    assert law.rank == np.linalg.matrix_rank(cov, 1e-9)
    point = law.sample(1, rng=0)[0]
    peer = stats.multivariate_normal(mean, cov, allow_singular=True)
    assert law.logpdf(point) == pytest.approx(peer.logpdf(point))


def test_parameters(case):
    law, cov, peer = case
    assert_law(law, MEAN, cov)
    assert_array_equal(law.cov, law.cov.T)
    assert law.entropy() == pytest.approx(peer.entropy())


@pytest.mark.parametrize("n", [3, 9000])
def test_densities(case, n):
    law, cov, peer = case
    root = linalg.orth(cov, 1e-9)
    points = MEAN + np.random.default_rng(0).standard_normal((n, root.shape[1])) @ root.T
    before = points.copy()
    squared = np.einsum("ij,jk,ik->i", points - MEAN, linalg.pinvh(cov, 1e-9), points - MEAN)
    assert_allclose(law.logpdf(points), peer.logpdf(points))
    assert_allclose(law.pdf(points), peer.pdf(points), atol=1e-300)
    assert_allclose(law.mahalanobis(points), np.sqrt(squared))
    assert_array_equal(points, before)


def test_points_that_are_not_finite(case):
    points = np.tile(MEAN, (300, 1))
    points[0, 2], points[1, 8], points[2] = np.nan, np.inf, -np.inf
    densities = case[0].logpdf(points)
    assert_array_equal(densities[:3], [np.nan, -np.inf, -np.inf])
    assert_allclose(densities[3:], case[2].logpdf(MEAN))


@pytest.mark.parametrize("method", ["cholesky", "spectral"])
def test_draws(case, method):
    law, cov, _ = case
    draws = law.sample(n := 40_000, rng=1, method=method)
    assert np.abs((draws.mean(axis=0) - MEAN) / np.sqrt(cov.diagonal())).max() < 5 / n**0.5
    assert scaled_error(np.cov(draws.T), cov) < 5 * (2 / n) ** 0.5
    assert stats.kstest(law.mahalanobis(draws) ** 2, stats.chi2(law.rank).cdf).pvalue > 1e-4


def test_spectral_draws_use_the_symmetric_root(case):
    law, cov, _ = case
    values, vectors = np.linalg.eigh(cov)
    root = vectors * np.sqrt(np.where(values > 1e-9, values, 0)) @ vectors.T
    normals = np.random.default_rng(2).standard_normal((4, DIM))
    assert_allclose(law.sample(4, 2, method="spectral"), MEAN + normals @ root, atol=1e-9)


def test_marginal_and_affine(case):
    law, cov, _ = case
    kept = [7, 0, 3, 5, 1, 2, 8]
    assert_law(law.marginal(kept), MEAN[kept], cov[np.ix_(kept, kept)])
    for weights in (WIDE.T, WIDE.T[:2]):
        offset = np.arange(len(weights))
        assert_law(law.affine(weights, offset), weights @ MEAN + offset, weights @ cov @ weights.T)


def test_condition_at_once_and_in_turn(case):
    law, cov, _ = case
    rest, slopes, left = schur(cov, [6, 1])
    mean = MEAN[rest] + slopes @ ([0.5, -2] - MEAN[[6, 1]])
    assert_law(law.condition({6: 0.5, 1: -2}), mean, left)
    assert_law(law.condition({1: -2}).condition({5: 0.5}), mean, left)


def test_cdf(case):
    law, cov, _ = case
    upper = np.full(DIM, np.inf)
    upper[[2, 5]] = MEAN[[2, 5]]
    rho = cov[2, 5] / np.sqrt(cov[2, 2] * cov[5, 5])
    assert law.cdf(upper) == pytest.approx(0.25 + np.arcsin(rho) / (2 * np.pi), rel=1e-12)


def test_kl(case):
    law, cov, _ = case
    shift = cov[0]
    other = MultivariateNormal(MEAN + shift, 2 * cov)
    assert law.kl(other) == pytest.approx((law.rank * (np.log(2) - 0.5) + cov[0, 0] / 2) / 2)
    assert other.kl(law) == pytest.approx((law.rank * (1 - np.log(2)) + cov[0, 0]) / 2)


def test_gibbs_has_the_law(case):
    law, cov, _ = case
    chain = gibbs(law, 200_000, burn=100, rng=3)
    assert np.abs((chain.mean(axis=0) - MEAN) / np.sqrt(cov.diagonal())).max() < 0.1
    assert scaled_error(np.cov(chain.T), cov) < 0.1
    assert np.isfinite(law.logpdf(chain)).all()


def test_it_pickles_and_shows_itself(case):
    law = case[0]
    assert_array_equal(pickle.loads(pickle.dumps(law)).sample(3, 0), law.sample(3, 0))
    assert repr(law).startswith("MultivariateNormal in 9 dimensions")
    assert ("rank 6" in law._repr_html_()) == (law.rank == 6)
