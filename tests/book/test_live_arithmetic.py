"""The arithmetic of the live figures, run in a real browser and held against NumPy and SciPy."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import linalg, sparse, stats

import mvnkit

from ..helpers import ROOT

pytestmark = pytest.mark.slow

PAIR = np.array([[2.25, -0.9], [-0.9, 1]])


@pytest.fixture(scope="module")
def page(browser):
    page = browser.new_page(offline=True)
    for name in ("maths", "models"):
        page.add_script_tag(path=ROOT / "chapters" / "static" / "live" / f"{name}.js")
    yield page
    page.close()


@pytest.fixture
def live(page):
    def call(name, *arguments):
        plain = [value.tolist() if isinstance(value, np.ndarray) else value for value in arguments]
        return page.evaluate(f"args => ({{...LiveMaths, ...LiveModels}}).{name}(...args)", plain)

    return call


def test_factors_and_roots(live):
    rng = np.random.default_rng(0)
    for rank in [1, 2, 3] * 5:
        root = rng.integers(-3, 4, (3, rank))
        cov, pair = root @ root.T, (root @ root.T)[:2, :2]
        assert_allclose(live("cholesky", cov), mvnkit.cholesky(cov), atol=1e-9)
        assert_allclose(live("symmetricRoot", pair), mvnkit.symmetric_root(pair), atol=1e-6)
        assert_allclose(live("spectral", pair)["values"], linalg.eigvalsh(pair)[::-1], atol=1e-12)
        changed = cov - np.diag(rng.integers(0, 3, 3))
        failed = "fault" in live("choleskySteps", changed)[-1]
        assert failed == (mvnkit.diagnose(changed).kind == "invalid")


def test_a_pair(live):
    law = mvnkit.MultivariateNormal([1, -2], PAIR)
    assert_allclose(law.mahalanobis(live("ellipse", PAIR, 0.95, [1, -2])), 2.4477, atol=1e-4)
    given = stats.norm(0.7 * 2, (1 - 0.7**2) ** 0.5)
    assert live("density", 1, live("conditional", 0.7, 2)) == pytest.approx(given.pdf(1))
    moved = given.mean() + 0.5 * given.std()
    assert live("gibbsStep", [2, 9], 1, 0.7, 0.5) == pytest.approx([2, moved])
    assert live("signMatched", [-1, 2]) == [-1, -2]
    assert_allclose(live("histogram", [0.1, 0.2, 0.7, 5], 0, 1, 2), [1, 0.5])


def test_the_cloud_is_standard_normal(page):
    flat = page.evaluate("LiveMaths.cloud(20000, 2, 1).join()")
    cloud = np.array(flat.split(","), dtype=float).reshape(-1, 2)
    assert_allclose(np.cov(cloud.T), np.eye(2), atol=0.04)
    assert stats.kstest(cloud.sum(axis=1) / 2**0.5, "norm").pvalue > 1e-3


@pytest.mark.parametrize("mirrored", [False, True])
def test_a_carried_cloud_never_collapses(live, mirrored):
    L = np.linalg.cholesky([[2, 1], [1, 1]])
    goal = {"mean": [1, 0], "L": L.tolist(), "degrees": 180, "mirrored": mirrored}

    def matrix(t):
        return np.transpose([live("carried", z, t, goal) for z in np.eye(3)]) - [[t], [0]]

    assert_allclose(matrix(0), np.eye(2, 3), atol=1e-12)
    assert_allclose(matrix(1), L @ [[-1, 0, 0], [0, 1 if mirrored else -1, 0]], atol=1e-12)
    for t in (0.25, 0.5, 0.75):
        assert linalg.svdvals(matrix(t)).min() > linalg.svdvals(L).min()


def test_the_field(live):
    path = sparse.diags_array([1.0, 1.0], offsets=[-1, 1], shape=(4, 4))
    precision = 0.3 * np.eye(16) + sparse.csgraph.laplacian(sparse.kronsum(path, path).toarray())
    assert_allclose(live("gridPrecision", 4, 0.3), precision)
    L, b = np.linalg.cholesky(precision), np.arange(16.0)
    assert_allclose(live("bandedCholesky", precision), L, atol=1e-14)
    assert_allclose(live("solve", L, b), np.linalg.solve(precision, b))
    assert_allclose(live("solveBackward", L, b), np.linalg.solve(L.T, b))


@pytest.mark.parametrize("n", [3, 4, 20, 100])
def test_hotellings_ellipse(live, n):
    points = np.random.default_rng(n).multivariate_normal([1, 2], PAIR, n)
    region = live("meanRegion", points, 0.95)
    offsets = live("contour", region["cov"], region["radius"], region["mean"]) - points.mean(axis=0)
    t_squared = n * np.sum(offsets * np.linalg.solve(np.cov(points.T), offsets.T).T, axis=1)
    assert_allclose(stats.f.cdf(t_squared * (n - 2) / (2 * (n - 1)), 2, n - 2), 0.95)
    edge = (offsets[7] + points.mean(axis=0)).tolist()
    assert live("squaredDistance", edge, region) == pytest.approx(t_squared[7])


@pytest.mark.parametrize(
    ("count", "length", "noise"), [(0, 1, 0.1), (4, 0.2, 0.5), (4, 3, 0.1), (4, 1, 1e-4)]
)
def test_the_process_and_its_draws_have_the_posterior_law(page, count, length, noise):
    points = np.array([[1, -1], [2.5, 0.5], [2.7, 1.2], [10, -0.5]])[:count]
    (seen, y), grid = points.T, np.array([0, 0.1, 1, 2.6, 5, 9.9])

    def k(s, t):
        return np.exp(-(np.subtract.outer(s, t) ** 2) / (2 * length**2))

    gain = k(grid, seen) @ np.linalg.inv(k(seen, seen) + noise**2 * np.eye(count))
    cov = k(grid, grid) - gain @ k(seen, grid)
    mean, sd, draws = page.evaluate(
        """([points, length, noise, grid]) => {
            const process = LiveModels.processGiven(points, length, noise);
            const bumps = LiveModels.BUMPS.length;
            const units = LiveMaths.diagonal(Array(bumps + points.length).fill(1));
            const draws = units.map(z => grid.map(process.draw(z, z.slice(bumps))));
            return [grid.map(process.mean), grid.map(process.sd), draws];
        }""",
        [points.tolist(), length, noise, grid.tolist()],
    )
    assert_allclose(mean, gain @ y, atol=1e-9)
    assert_allclose(np.square(sd), np.diag(cov), atol=1e-9)
    # A draw is linear in its normals, so the draws from unit vectors make a root of its covariance.
    root = np.array(draws) - mean
    assert_allclose(root.T @ root, cov, atol=2e-5)


def test_a_step_of_the_filter_agrees_with_the_precision_form(live):
    rng = np.random.default_rng(1)
    F, root, G, A = (rng.normal(size=shape) for shape in [(4, 4), (4, 4), (4, 2), (2, 4)])
    start, y = rng.normal(size=4), rng.normal(size=2)
    predicted = live("predict", {"mean": start.tolist(), "cov": (root @ root.T).tolist()}, F, G)
    mean, cov = F @ start, F @ root @ root.T @ F.T + G @ G.T
    assert_allclose(predicted["mean"], mean)
    assert_allclose(predicted["cov"], cov)

    updated = live("observe", predicted, A, y, PAIR)
    precision = np.linalg.inv(cov) + A.T @ np.linalg.solve(PAIR, A)
    shift = np.linalg.solve(cov, mean) + A.T @ np.linalg.solve(PAIR, y)
    assert_allclose(updated["cov"], np.linalg.inv(precision))
    assert_allclose(updated["mean"], np.linalg.solve(precision, shift))
