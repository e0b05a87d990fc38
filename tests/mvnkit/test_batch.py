"""Stacks of laws against a loop over SciPy."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

from mvnkit import InputError, batch

from .matrices import EXERCISE_8


def covariances(*shape):
    roots = np.random.default_rng(0).standard_normal((*shape, shape[-1] + 2))
    return roots @ roots.swapaxes(-1, -2)


@pytest.mark.parametrize("dim", [1, 3, 12, 30])
@pytest.mark.parametrize(
    "shapes",
    [
        ((), (), ()),
        ((4,), (4,), (4,)),
        ((2, 1), (3,), ()),
        ((), (2, 1), (3,)),
        ((5, 2, 1), (), (1, 3)),
    ],
)
def test_densities_broadcast(shapes, dim):
    rng, shape = np.random.default_rng(1), np.broadcast_shapes(*shapes)
    x, mean = (rng.standard_normal((*each, dim)) for each in shapes[:2])
    cov = covariances(*shapes[2], dim)
    result = batch.logpdf(x, mean, cov)
    assert np.shape(result) == shape
    assert batch.sample(x + mean, cov).shape == (*shape, dim)
    deviations, cov = (
        np.broadcast_to(x - mean, (*shape, dim)),
        np.broadcast_to(cov, (*shape, dim, dim)),
    )
    for at in np.ndindex(shape):
        expected = stats.multivariate_normal.logpdf(deviations[at], cov=cov[at])
        assert np.asarray(result)[at] == pytest.approx(expected, rel=1e-10)


def test_draws_have_their_own_laws_and_singular_ones_keep_their_support():
    cov = np.array([*covariances(2, 3), EXERCISE_8, np.zeros((3, 3))])
    mean = np.arange(12.0).reshape(4, 3)
    draws = batch.sample(np.broadcast_to(mean, (40_000, 4, 3)), cov, rng=0)
    joint = np.cov(draws.reshape(-1, 12).T).reshape(4, 3, 4, 3)
    assert_allclose(joint, np.einsum("aij,ab->aibj", cov, np.eye(4)), atol=0.2)
    assert_allclose(draws.mean(axis=0), mean, atol=0.05)
    expected = stats.multivariate_normal(mean[2], EXERCISE_8, allow_singular=True).logpdf(
        draws[:5, 2]
    )
    assert_allclose(batch.logpdf(draws[:5], mean, cov)[:, 2], expected)
    assert_array_equal(np.isinf(batch.logpdf(mean + 1, mean, cov)), [0, 0, 1, 1])
    assert_array_equal(batch.sample(mean, cov, rng=3), batch.sample(mean, cov, rng=3))


def test_odd_points_and_empty_stacks():
    points = [[np.inf, np.inf], [np.nan, 0], [-np.inf, 0]]
    assert_array_equal(batch.logpdf(points, [0, 0], covariances(3, 2)), [-np.inf, np.nan, -np.inf])
    assert batch.logpdf([0, 0], [0, 0], np.zeros((0, 2, 2))).shape == (0,)
    assert batch.sample(np.zeros((0, 2)), np.eye(2)).shape == (0, 2)


def test_many_repairs_give_one_warning():
    with pytest.warns(UserWarning, match=r"cov\[0\].*So were 4 more") as caught:
        batch.sample([0, 0], [[[1, 1e-17], [1e-17, -1e-16]]] * 5)
    assert len(caught) == 1


@pytest.mark.parametrize(
    ("mean", "cov", "message"),
    [
        ([0, 0], [np.eye(2), [[1, 2], [2, 1]]], r"cov\[1\] is not positive semidefinite"),
        ([0, 0], [np.eye(2), -np.eye(2)], r"cov\[1\] is not positive semidefinite"),
        ([0, 0], [np.eye(2), [[1, 0.5], [0, 1]]], r"cov\[1\] is not symmetric"),
        ([0, 0], [np.eye(2), [[1, np.nan], [0, 1]]], r"cov\[1\] must be finite"),
        ([0, 0], [np.eye(2), [[np.inf, 0], [0, 1]]], r"cov\[1\] must be finite"),
        ([0, np.nan], [np.eye(2)], "mean must be finite"),
        ([0, 0, 0], [np.eye(2)], r"mean must be one point of shape \(2,\)"),
        (np.zeros((3, 2)), [np.eye(2)] * 2, r"\(3,\) for mean, \(2,\) for cov"),
        ([0, 0], [1, 1], "stack of square matrices"),
    ],
)
def test_refusals_name_the_law(mean, cov, message):
    with pytest.raises(InputError, match=message):
        batch.sample(mean, cov)
    with pytest.raises(InputError, match=message):
        batch.logpdf([0, 0], mean, cov)
