"""The fast path gives what the plain lines do, and leaves no trace."""

import multiprocessing
import threading
import warnings
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.linalg import lapack
from threadpoolctl import threadpool_info, threadpool_limits

from benchmarks.models import dense_covariance
from benchmarks.timing import peak_bytes
from mvnkit import MultivariateNormal, gibbs
from mvnkit._fast import threads, triangular

from .matrices import with_condition_number


def blas_threads():
    return [info["num_threads"] for info in threadpool_info()]


def many_draws(seed):
    return MultivariateNormal(np.zeros(2), np.eye(2)).sample(200_000, seed).sum()


@pytest.mark.parametrize("lower", [True, False])
@pytest.mark.parametrize("n", [3, 250])
@pytest.mark.parametrize("dim", [1, 16, 17, 49, 310])
def test_triangular_kernels(dim, n, lower):
    triangle = np.linalg.cholesky(dense_covariance(dim), upper=not lower)
    rows = np.random.default_rng(0).standard_normal((n, dim))
    assert_allclose(triangular.multiply(triangle, rows, lower=lower), rows @ triangle.T, atol=1e-12)
    assert_allclose(triangular.solve(triangle, rows @ triangle.T, lower=lower), rows, atol=1e-12)


@pytest.mark.parametrize("form", ["cov", "precision", "factor"])
@pytest.mark.parametrize(("n", "dim"), [(100_000, 3), (3000, 301), (5, 301)])
def test_a_seed_gives_the_same_draws_on_any_number_of_threads(form, n, dim):
    matrix, results = dense_covariance(dim), []
    for count in (1, 2, 5):
        with threadpool_limits(count):
            before = blas_threads()
            law = MultivariateNormal(np.ones(dim), **{form: matrix})
            laws = [law, law.condition({0: 2})]
            draws = [each.sample(n, 7, method=m) for each in laws for m in ("cholesky", "spectral")]
            results.append(np.hstack([*draws, gibbs(law, n, rng=7)]))
            assert blas_threads() == before
    assert_allclose(results[0], results[1], atol=1e-9)
    assert_allclose(results[0], results[2], atol=1e-9)


def test_no_block_repeats_another_and_a_generator_advances():
    law, rng = MultivariateNormal(0, 1), np.random.default_rng(0)
    draws = np.r_[law.sample(300_000, rng), law.sample(300_000, rng)]
    assert len(np.unique(draws)) == len(draws)


def test_thread_settings_survive_an_error_and_callers_at_once():
    def fail(block):
        raise ZeroDivisionError

    with threadpool_limits(3):
        before = blas_threads()
        with pytest.raises(ZeroDivisionError):
            threads.in_blocks(fail, 100, 1)
        with ThreadPoolExecutor(4) as pool:
            assert len(set(pool.map(many_draws, [1] * 12))) == 1
        assert blas_threads() == before


def test_the_first_caller_may_leave_while_a_second_is_at_work():
    inside, arrived = threading.Event(), threading.Event()

    def first(block):
        inside.set()
        arrived.wait(0.3)

    def second(block):
        arrived.set()
        leaving.result(5)

    before = blas_threads()
    with ThreadPoolExecutor(2) as pool:
        leaving = pool.submit(threads.in_blocks, first, 1, 1)
        inside.wait(5)
        pool.submit(threads.in_blocks, second, 1, 1).result(5)
        assert blas_threads() == before
        with threadpool_limits(3):  # and the caller has not lost the right to set them
            assert set(blas_threads()) == {3}


@pytest.mark.parametrize("form", ["cov", "precision"])
def test_a_large_factorization_keeps_its_threads(form, monkeypatch):
    seen, factor = [], lapack.dpotrf
    monkeypatch.setattr(
        lapack, "dpotrf", lambda *given: seen.append(blas_threads()) or factor(*given)
    )
    with threadpool_limits(2):
        MultivariateNormal(np.zeros(600), **{form: np.eye(600)}).marginal(slice(500))
    assert set(np.ravel(seen)) == {2}


def test_a_forked_process_can_draw():
    expected = many_draws(1)
    with (
        warnings.catch_warnings(action="ignore"),
        multiprocessing.get_context("fork").Pool(1) as pool,
    ):
        assert pool.apply_async(many_draws, [1]).get(30) == expected


@pytest.mark.parametrize("dtype", ["f8", "f4"])
def test_points_are_never_copied_whole(dtype):
    law = MultivariateNormal(np.zeros(10), dense_covariance(10))
    points = law.sample(10**6, rng=0).astype(dtype)
    assert peak_bytes(lambda: law.logpdf(points)) < points.nbytes / 2 + 12 * len(points)
    assert peak_bytes(lambda: law.sample(10**6)) < 1.2 * 8 * points.size


@pytest.mark.parametrize("form", ["cov", "precision"])
@pytest.mark.parametrize(("dim", "condition"), [(5, 10), (70, 1e6), (70, 1e11), (500, 100)])
def test_many_points_get_what_each_gets_alone(form, dim, condition):
    matrix = with_condition_number(condition, dim, np.random.default_rng(0))
    law = MultivariateNormal(np.full(dim, 3.0), **{form: matrix})
    points = law.sample(max(40_000 // dim, 4 * dim + 1), rng=0)
    points[[0, 1], [0, -1]] = np.inf, np.nan
    assert_allclose(law.logpdf(points)[:50], [law.logpdf(x) for x in points[:50]], rtol=1e-10)
