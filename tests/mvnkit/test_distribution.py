import mpmath
import numpy as np
import pytest
from hypothesis import given
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

from mvnkit import InputError, MultivariateNormal

from . import matrices
from .matrices import roots


@pytest.mark.parametrize("cov", [matrices.WORKED, matrices.EXERCISE_8])
def test_logpdf_agrees_with_scipy(cov):
    peer = stats.multivariate_normal([1, -2, 3], cov, allow_singular=True)
    points = MultivariateNormal([1, -2, 3], cov).sample(20, rng=0)
    assert_allclose(MultivariateNormal([1, -2, 3], cov).logpdf(points), peer.logpdf(points))


@pytest.mark.parametrize("condition", [1e2, 1e6, 1e12])
def test_logpdf_agrees_with_mpmath(condition):
    cov = matrices.with_condition_number(condition, 6, np.random.default_rng(1))
    law = MultivariateNormal(np.zeros(6), cov)
    point = law.sample(1, rng=2)[0]
    with mpmath.workdps(60):
        exact_cov, x = mpmath.matrix(cov.tolist()), mpmath.matrix(point.tolist())
        squared = (x.T * mpmath.lu_solve(exact_cov, x))[0]
        exact = -(6 * mpmath.log(2 * mpmath.pi) + mpmath.log(mpmath.det(exact_cov)) + squared) / 2
    assert law.rank == 6
    assert law.logpdf(point) == pytest.approx(float(exact), abs=1e-14 + 1e-15 * condition)


@pytest.mark.parametrize(
    ("cov", "point", "expected"),
    [
        (np.diag([1, 1e-10]), [1, 1e-5], 8.675048398560882),
        (np.ones((2, 2)), [1, 1], -1.7655121234846454),
        (np.ones((2, 2)), [1, 0], -np.inf),
        (np.ones((2, 2)), [1, 1 + 1e-6], -np.inf),
        (np.zeros((2, 2)), [0, 0], 0),
        (np.zeros((2, 2)), [0, 1e-30], -np.inf),
        (1e-6 * np.eye(400), np.zeros(400), -200 * np.log(2e-6 * np.pi)),
    ],
)
def test_known_log_densities(cov, point, expected):
    law = MultivariateNormal(np.zeros(len(point)), cov)
    assert law.logpdf(point) == pytest.approx(expected, rel=1e-13)


@pytest.mark.parametrize("cov", [np.eye(2), [[2, 1], [1, 2]], np.ones((2, 2)), np.diag([1, 0])])
def test_points_that_are_not_finite(cov):
    points = [[np.nan, 0], [0, np.nan], [np.inf, 0], [0, -np.inf], [np.inf, np.inf], [1e300, 1e300]]
    assert_array_equal(MultivariateNormal([0, 0], cov).logpdf(points), [np.nan] * 2 + [-np.inf] * 4)


@given(roots())
def test_own_draws_lie_on_the_support(root):
    law = MultivariateNormal(np.full(len(root), 1e6), root @ root.T)
    assert np.isfinite(law.logpdf(law.sample(50, rng=0))).all()


@given(roots())
def test_density_at_the_mean_uses_the_pseudo_determinant(root):
    with mpmath.workdps(200):
        exact = mpmath.matrix(root.tolist())
        expected = -mpmath.log(mpmath.det(2 * mpmath.pi * exact.T * exact)) / 2
    mean = np.zeros(len(root))
    assert MultivariateNormal(mean, root @ root.T).logpdf(mean) == pytest.approx(
        float(expected), abs=1e-7
    )


@pytest.mark.parametrize(
    "cov", [matrices.WORKED, matrices.EXERCISE_8, matrices.squared_exponential(40)]
)
def test_draws_have_the_mean_and_covariance(cov):
    n, mean = 100_000, np.arange(len(cov))
    draws = MultivariateNormal(mean, cov).sample(n, rng=3)
    sd = np.sqrt(np.diag(cov))
    assert np.abs((draws.mean(axis=0) - mean) / sd).max() < 5 / np.sqrt(n)
    assert matrices.scaled_error(np.cov(draws.T), np.array(cov)) < 5 * np.sqrt(2 / n)
    assert stats.kstest(draws.sum(axis=1), stats.norm(mean.sum(), np.sum(cov) ** 0.5).cdf)[1] > 1e-4


def test_constant_coordinates_equal_their_mean_exactly():
    draws = MultivariateNormal([0.1, 5, 0.3], np.diag([0, 2, 0])).sample(9, rng=0)
    assert_array_equal(draws[:, [0, 2]], [[0.1, 0.3]] * 9)


def test_seed_repeats_and_generator_advances():
    law, rng = MultivariateNormal([0, 0], np.eye(2)), np.random.default_rng(4)
    assert_array_equal(law.sample(3, 4), law.sample(3, rng))
    assert not np.array_equal(law.sample(3, 4), law.sample(3, rng))


def test_shapes():
    space, line = MultivariateNormal([0, 0, 0], np.eye(3)), MultivariateNormal(0, 4)
    assert [space.sample(n).shape for n in (0, 1)] == [(0, 3), (1, 3)]
    assert line.sample(4).shape == (4, 1)
    assert line.logpdf(1) == pytest.approx(stats.norm(0, 2).logpdf(1))
    assert isinstance(space.logpdf([0, 0, 0]), float)
    for leading in [(0,), (1,), (4, 5)]:
        assert space.logpdf(np.zeros((*leading, 3))).shape == leading


def test_law_does_not_share_memory_with_the_caller():
    mean, cov = np.zeros(2), np.eye(2)
    law = MultivariateNormal(mean, cov)
    mean[0] = cov[0, 0] = 9
    assert (law.mean[0], law.cov[0, 0]) == (0, 1)
    with pytest.raises(ValueError, match="read-only"):
        law.cov[0, 0] = 2


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda law: law.logpdf(np.zeros((3, 1))), r"its shape is \(3, 1\)"),
        (lambda law: law.logpdf(0), r"x must be one point"),
        (lambda law: law.sample(-1), "n must be 0 or more"),
        (lambda law: law.sample(1, method="svd"), "method must be"),
        (lambda law: law.sample(10**13), "The draws would have shape"),
        (lambda law: law.marginal([3]), "indices names variable 3"),
        (lambda law: law.marginal([2, -1]), "variable 2 more than once"),
        (lambda law: law.marginal([True, False, True]), "integer position"),
        (lambda law: law.marginal([]), "at least one"),
        (lambda law: law.condition([1, 2]), "values must map"),
        (lambda law: law.condition({"mass": 2}), "integer position"),
        (lambda law: law.condition({0: np.nan}), r"values\[0\] = nan"),
        (lambda law: law.condition({0: 1, 1: 1, 2: 1}), "leaves none"),
        (lambda law: law.affine(np.eye(2)), "A must have 3 columns"),
        (lambda law: law.affine(np.eye(3), [1]), r"b must have shape \(3,\)"),
        (lambda law: law.kl(law.marginal([0])), "other has 1 variables"),
        (lambda law: law.kl(stats.multivariate_normal()), "other must be"),
        (lambda law: law.fit([1, 2, 3]), "a row for each observation"),
        (lambda law: law.fit([[1, np.nan]]), r"X\[0, 1\] = nan"),
        (lambda law: law.cdf([0, 0, 0], lower=[0, 1, 0]), r"lower\[1\] = 1"),
        (lambda law: law.cdf([0, 0, 0], rtol=0), "rtol must be"),
        (lambda law: MultivariateNormal(law.mean), "exactly one"),
        (lambda law: MultivariateNormal(law.mean, law.cov, factor=law.cov), "exactly one"),
        (
            lambda law: MultivariateNormal([0, 0], precision=np.ones((2, 2))),
            "precision is singular",
        ),
        (lambda law: MultivariateNormal([0, 0], precision=[[1, 2], [2, 1]]), "precision is not"),
        (lambda law: MultivariateNormal([0, 0], factor=[1, 2]), "factor must be a matrix"),
        (lambda law: law.sample(1e3), "n must be an integer"),
        (lambda law: law.sample(1, rng="seed"), "rng must be"),
        (lambda law: MultivariateNormal([0, 0], law.cov), r"mean must have shape \(3,\)"),
        (lambda law: MultivariateNormal([0, np.nan, 0], law.cov), r"mean\[1\] = nan"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(InputError, match=message):
        call(MultivariateNormal([0, 0, 0], np.eye(3)))
