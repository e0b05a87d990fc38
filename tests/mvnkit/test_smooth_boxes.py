"""Boxes around the paths of smooth processes, against plain Monte Carlo.

These covariances are singular to within rounding, which is where the search for a tilt is hardest.
"""

import numpy as np
import pytest
from scipy import stats

from benchmarks.boxes import Box
from mvnkit import MultivariateNormal
from mvnkit._probability import minimax, slices, space

DRAWS = 50_000
KERNELS = {
    "squared exponential": lambda lag, length: np.exp(-((lag / length) ** 2) / 2),
    "rational quadratic": lambda lag, length: 1 / (1 + (lag / length) ** 2 / 4),
    "periodic": lambda lag, length: np.exp(-2 * (np.sin(np.pi * lag) / (4 * length)) ** 2),
}
#: The limits at the times t.
LIMITS = {
    "negative": lambda t: (t - np.inf, 0 * t),
    "positive": lambda t: (0 * t, t + np.inf),
    "in a rising band": lambda t: (t - 1.5, t + 1),
}


def process(kernel, points, length):
    """Return the times, the law, and paths that NumPy has drawn."""
    t = np.linspace(0, 1, points)
    cov = KERNELS[kernel](np.subtract.outer(t, t), length)
    paths = np.random.default_rng(0).multivariate_normal(0 * t, cov, DRAWS, method="eigh")
    return t, MultivariateNormal(0 * t, cov), paths


def assert_agrees_with_counting(law, low, high, paths, scale=1.0):
    """The `paths` are drawn given an event that has probability `scale` and holds the box."""
    kept = paths[((paths > low) & (paths <= high)).all(axis=1)]
    share = len(kept) / DRAWS
    value, error = law.cdf(high, lower=low, rtol=0.02, return_error=True)
    assert error <= 0.02 * value
    assert abs(value - scale * share) <= error + 5 * scale * np.sqrt(share * (1 - share) / DRAWS)

    draws = law.sample_truncated(1000, 0, lower=low, upper=high)
    for summary in (np.min, np.mean, np.max):
        assert stats.ks_2samp(summary(draws, axis=1), summary(kept, axis=1)).pvalue > 1e-7


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("kernel", KERNELS)
def test_a_family_of_smooth_processes(kernel, seed):
    rng = np.random.default_rng([seed, len(kernel)])
    t, law, paths = process(kernel, rng.integers(50, 110), rng.uniform(0.12, 0.35))
    for limits in LIMITS.values():
        assert_agrees_with_counting(law, *limits(t), paths)


@pytest.mark.parametrize("points", [60, 100])
def test_a_length_of_a_fifth_of_the_interval(points):
    t, law, paths = process("squared exponential", points, 0.2)
    assert_agrees_with_counting(law, *LIMITS["positive"](t), paths)


@pytest.mark.parametrize("kernel", KERNELS)
def test_a_smooth_path_that_stays_far_out(kernel):
    """The plain paths are moved to where their middle is above the limit, which is exact."""
    t, law, paths = process(kernel, 100, 0.7)
    middles = stats.truncnorm(4, np.inf).rvs(DRAWS, random_state=1)
    paths += np.outer(middles - paths[:, 50], law.cov[50])
    assert_agrees_with_counting(law, 0 * t + 4, t + np.inf, paths, stats.norm.sf(4))


@pytest.fixture(params=[-1e3, 30, np.nan])
def failing_search(request, monkeypatch):
    """Every search ends at these centres, which are nowhere near the best."""
    monkeypatch.setattr(
        minimax._Problem, "solve", lambda self, centres: self._at(centres + request.param)
    )


@pytest.mark.usefixtures("failing_search")
def test_a_failed_search_gives_way_to_no_tilt():
    t, law, paths = process("squared exponential", 40, 0.2)
    assert_agrees_with_counting(law, *LIMITS["in a rising band"](t), paths)


@pytest.mark.usefixtures("failing_search")
@pytest.mark.parametrize("loading", [0.5, 0.8])
def test_the_error_covers_a_rare_box_that_has_no_good_tilt(loading, monkeypatch):
    """Untilted points miss the largest weights, and agree on a value that is far too small."""
    monkeypatch.setattr(slices, "common_factor", lambda corr: None)
    monkeypatch.setattr(space, "_BUDGET", 2**18)
    box = Box("", np.full(40, loading), np.full(40, 8.0), np.full(40, np.inf))
    law = MultivariateNormal(np.zeros(40), box.cov)
    value, error = law.cdf(box.high, lower=box.low, return_error=True)
    assert abs(value - np.exp(box.log_probability())) <= error
