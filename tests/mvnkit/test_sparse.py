import pickle
import tracemalloc

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import sparse

from benchmarks.models import block_arrow
from mvnkit import InputError, MultivariateNormal, gibbs
from mvnkit._sparse import backends, sparse_root

from .matrices import grid_precision

pytestmark = pytest.mark.usefixtures("backend")


def path_laplacian(dim, ridge=0.0):
    weights = np.random.default_rng(0).uniform(1, 3, dim - 1)
    steps = sparse.diags_array([-weights, weights], offsets=[0, 1], shape=(dim - 1, dim))
    return steps.T @ steps + ridge * sparse.eye_array(dim)


@pytest.fixture(params=["copied out", "left inside CHOLMOD"])
def size(request, monkeypatch):
    if request.param != "copied out":
        monkeypatch.setattr(backends, "_LEFT_INSIDE", 0)


@pytest.mark.usefixtures("size")
@pytest.mark.parametrize("rows", [1, 500])
@pytest.mark.parametrize("matrix", [grid_precision(9), block_arrow(30), path_laplacian(99, 1)])
def test_the_root_and_its_solves_keep_the_callers_order(matrix, rows):
    root, dim = sparse_root(sparse.csc_array(matrix), 1e-16), matrix.shape[0]
    dense, x = root.times(np.eye(dim)).T, np.random.default_rng(0).standard_normal((rows, dim))
    assert_allclose(dense @ dense.T, matrix.toarray(), atol=1e-12)
    assert_allclose(root.transposed_times(x), x @ dense, atol=1e-12)
    assert_allclose(root.solve(x) @ dense.T, x, atol=1e-12)
    assert_allclose(root.transposed_solve(x) @ dense, x, atol=1e-12)


@pytest.mark.parametrize(("form", "side", "sweeps"), [("precision", 150, 3), ("cov", 70, 1)])
@pytest.mark.slow
def test_a_sparse_model_stays_sparse(form, side, sweeps):
    dim = side**2
    tracemalloc.start()
    law = MultivariateNormal(np.zeros(dim), **{form: grid_precision(side)})
    rest = law.condition(dict.fromkeys(range(0, dim, 7), 1.0))
    squared = rest.mahalanobis(rest.sample(5, rng=0)) ** 2
    chain = gibbs(rest, sweeps, start=rest.sample(1, rng=1)[0], rng=2)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 8 * dim**2 / 4
    assert_allclose(np.r_[squared, rest.mahalanobis(chain) ** 2], rest.rank, rtol=0.1)


def test_what_cannot_fit_is_refused_and_a_marginal_can_be_had():
    law = MultivariateNormal(np.zeros(10**6), precision=4 * sparse.eye_array(10**6))
    with pytest.raises(InputError, match=r"8,000\.0 GB.*marginal"):
        _ = law.cov
    with pytest.raises(InputError, match="method='cholesky'"):
        law.sample(1, method="spectral")
    assert_allclose(law.marginal([5, -1]).cov, np.eye(2) / 4)
    assert "1,000,000 non-zero" in repr(law)


@pytest.mark.parametrize(
    ("matrix", "message"),
    [
        (sparse.csr_array([[0.8, 0.2], [0.1, 1.4]]), r"not symmetric.* = 0\.[12] but"),
        (sparse.csr_array([[1, 0], [1, 1]]), "triangular"),
        (sparse.csr_array([[1, 2], [2, 1]]), "not positive semidefinite"),
        (sparse.csr_array([[0, 1], [1, 0]]), "not positive semidefinite"),
        (sparse.csr_array([[1, 0], [0, np.nan]]), r"precision\[1, 1\] = nan"),
        (sparse.csr_array([[1j]]), "real"),
        (sparse.csr_array((2, 3)), "square"),
        (path_laplacian(50), "singular, with rank 49"),
        (path_laplacian(20_000), "not positive definite"),
        (path_laplacian(20_000, -0.5), "not positive definite"),
    ],
)
def test_refusals(matrix, message):
    with pytest.raises(InputError, match=message):
        MultivariateNormal(np.zeros(matrix.shape[0]), precision=matrix)


def test_a_long_random_walk_is_ill_conditioned_but_valid():
    dim = 100_000
    steps = sparse.eye_array(dim) - sparse.eye_array(dim, k=-1)
    law = MultivariateNormal(np.zeros(dim), precision=steps.T @ steps)
    assert law.marginal([-1]).cov[0, 0] == pytest.approx(dim, rel=1e-6)


def test_the_callers_matrix_is_left_as_it_was():
    indices, starts = np.array([1, 0, 0, 1, 0], dtype=np.int64), np.array([0, 3, 5], dtype=np.int64)
    untidy = sparse.csc_array(([1.0, 2, 2, 3, 1], indices, starts))
    assert_array_equal(MultivariateNormal([0, 0], untidy).cov, [[4, 1], [1, 3]])
    assert_array_equal(untidy.indices, [1, 0, 0, 1, 0])


@pytest.mark.usefixtures("size")
@pytest.mark.parametrize("form", ["cov", "precision"])
def test_a_law_works_from_read_only_memory(form):
    law = MultivariateNormal(np.zeros(400), **{form: grid_precision(20)})
    buffers = []
    pickled = pickle.dumps(law, protocol=5, buffer_callback=buffers.append)
    sent = pickle.loads(pickled, buffers=[bytes(buffer.raw()) for buffer in buffers])
    for use in [
        lambda law: law.sample(1, rng=0),
        lambda law: law.logpdf(law.sample(300, rng=0)),
        lambda law: gibbs(law, 2, rng=0),
        lambda law: law.condition({0: 1}).sample(1, rng=0),
        lambda law: law.marginal([3, 1]).cov,
        lambda law: law.observe(sparse.eye_array(1, 400), 1, 1).mean,
    ]:
        assert_array_equal(use(sent), use(law))
