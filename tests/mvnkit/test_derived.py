"""Identities between a law and the laws made from it, and their singular cases."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import assume, given
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

from mvnkit import InputError, MultivariateNormal

from .matrices import EXERCISE_8, equicorrelation, roots, scaled_error


def centred(root):
    return MultivariateNormal(np.zeros(len(root)), root @ root.T)


@given(roots())
def test_marginal_times_conditional_is_the_joint(root):
    root = root[: root.shape[1]]
    assume(len(root) > 1)
    law, half = centred(root), len(root) // 2
    x = law.sample(1, rng=0)[0]
    first = law.marginal(range(half)).logpdf(x[:half])
    second = law.condition(dict(enumerate(x[:half]))).logpdf(x[half:])
    assert first + second == pytest.approx(law.logpdf(x), abs=1e-6)


@given(roots())
def test_a_draw_is_possible_given_any_part_of_itself(root):
    law = centred(root)
    x = law.sample(1, rng=0)[0]
    for known in range(1, len(root)):
        rest = law.condition(dict(enumerate(x[:known])))
        assert rest.rank == max(law.rank - known, 0)
        assert np.isfinite(rest.logpdf(x[known:]))


@given(roots())
def test_units_and_order_change_no_distance(root):
    sd, order = np.linalg.norm(root, axis=1), np.random.default_rng(0).permutation(len(root))
    law, other = centred(root), centred((root / sd[:, None])[order])
    points = law.sample(5, rng=0)
    assert_allclose(other.mahalanobis((points / sd)[:, order]), law.mahalanobis(points), rtol=1e-6)


@given(roots())
def test_a_factor_gives_the_law_of_its_product(root):
    law, dense = MultivariateNormal(np.zeros(len(root)), factor=root), centred(root)
    assert law.rank == root.shape[1]
    assert scaled_error(law.cov, root @ root.T) < 1e-13
    assert law.kl(dense) == pytest.approx(0, abs=1e-6)


@pytest.mark.parametrize("offset", [0, 1e6])
@pytest.mark.parametrize(
    ("known", "value"), [({0: 1, 1: 4}, 1.5), ({1: 4, 2: 1.5}, 1), ({0: 1, 2: 1.5}, 4)]
)
def test_exercise_8_given_two_variables_is_a_point(known, value, offset):
    law = MultivariateNormal(np.full(3, offset), EXERCISE_8)
    point = law.condition({index: offset + number for index, number in known.items()})
    assert (point.rank, point.cov[0, 0]) == (0, 0)
    assert_allclose(point.sample(3) - offset, value, atol=1e-9)
    assert_array_equal(point.logpdf([[offset + value], [offset + value + 1e-3]]), [0, -np.inf])


def test_a_dependent_pair_counts_once_and_must_agree():
    doubled = np.vstack([np.eye(3), [2, 0, 0]])
    law = MultivariateNormal(np.zeros(4), doubled @ EXERCISE_8 @ doubled.T)
    rest = law.condition({0: 1, 3: 2})
    assert rest.rank == 1
    assert_allclose(rest.mean, [1.4, 0.2])
    assert_allclose(rest.cov, [[3.84, 1.92], [1.92, 0.96]])
    with pytest.raises(InputError, match="impossible"):
        law.condition({0: 1, 3: 2.001})


def test_a_constant_can_be_given_only_its_value():
    law = MultivariateNormal([5, 0], np.diag([0, 4]))
    assert_array_equal(law.condition({0: 5}).cov, [[4]])
    assert_array_equal(law.condition({1: 3}).sample(2), [[5], [5]])
    with pytest.raises(InputError, match="impossible"):
        law.condition({0: 5.1})


def test_a_combination_that_cancels_is_exactly_constant():
    nothing = MultivariateNormal([1, 2, 3], EXERCISE_8).affine([1, -1, 2], [1])
    assert (nothing.rank, nothing.cov[0, 0], nothing.mean[0]) == (0, 0, 6)


def test_kl_is_infinite_between_different_supports():
    line = MultivariateNormal([0, 0], np.ones((2, 2)))
    others = [([0, 0], np.eye(2)), ([0, 1], np.ones((2, 2))), ([0, 0], np.diag([1, 0]))]
    for other in (MultivariateNormal(*parameters) for parameters in others):
        assert line.kl(other) == other.kl(line) == np.inf


def test_fit_agrees_with_scipy_and_takes_a_data_frame():
    data = stats.multivariate_normal([1, 2, 3], equicorrelation(3, 0.4), seed=0).rvs(50)
    law = MultivariateNormal.fit(pd.DataFrame(data).convert_dtypes())
    mean, cov = stats.multivariate_normal.fit(data)
    assert_allclose(law.mean, mean)
    assert_allclose(law.cov, cov)
    assert_allclose(law.condition(pd.Series({0: 1.0})).mean, law.condition({0: 1.0}).mean)


@pytest.mark.parametrize(("dtype", "offset"), [("f8", 0), ("f8", 1e6), ("f4", 0), ("f4", 1000)])
def test_fit_finds_a_total_and_a_constant(dtype, offset):
    parts = offset + np.random.default_rng(0).standard_normal((200, 2))
    data = np.column_stack([parts, parts.sum(axis=1), np.full(200, 0.1)]).astype(dtype)
    law = MultivariateNormal.fit(data)
    assert law.rank == 2
    assert np.isfinite(law.logpdf(data)).all()


def test_a_long_thin_factor_is_never_squared():
    factor = np.random.default_rng(0).standard_normal((300_000, 2))
    law = MultivariateNormal(np.zeros(len(factor)), factor=factor)
    assert_allclose(law.mahalanobis(factor @ [3, 4]), 5)
    assert law.condition({0: 1}).rank == 1
    with pytest.raises(InputError, match="The dense cov would have shape"):
        _ = law.cov


def test_spectral_draws_survive_a_nudge_with_repeated_eigenvalues():
    cov, nudge = equicorrelation(10, 0.3), np.random.default_rng(0).standard_normal((10, 10))
    laws = [MultivariateNormal(np.zeros(10), cov + e * (nudge + nudge.T)) for e in (0, 1e-15)]
    assert_allclose(*(law.sample(9, rng=1, method="spectral") for law in laws), atol=1e-12)
