"""Boxes under one-factor laws, whose probabilities are integrals over a single line."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import special

Array = NDArray[np.float64]


class Box(NamedTuple):
    """Xᵢ = aᵢZ + √(1 − aᵢ²)Zᵢ, where the a are the `loadings`."""

    kind: str
    loadings: Array
    low: Array
    high: Array

    @property
    def cov(self) -> Array:
        return np.outer(self.loadings, self.loadings) + np.diag(1 - self.loadings**2)

    def log_probability(self) -> float:
        """Use the trapezoid rule, which is exact to rounding for a smooth peak on a fine grid."""
        coarse = np.arange(-60, 60, 0.25)
        peak = coarse[self._log_heights(coarse).argmax()]
        step = 2.0**-9
        return float(special.logsumexp(self._log_heights(peak + np.arange(-9, 9, step)), b=step))

    def _log_heights(self, z: Array) -> Array:
        shifts, spreads = np.outer(z, self.loadings), np.sqrt(1 - self.loadings**2)
        low, high = (self.low - shifts) / spreads, (self.high - shifts) / spreads
        inner = special.log_ndtr(np.minimum(high, -low))
        outer = special.log_ndtr(np.minimum(low, -high))
        masses = (inner + np.log1p(-np.exp(outer - inner))).sum(axis=1)
        return np.asarray(masses - (z**2 + np.log(2 * np.pi)) / 2)


def random_boxes(seed: int, dims: tuple[int, ...] = (2, 3, 4, 5, 7, 10, 20, 50)) -> Iterator[Box]:
    """Yield boxes without end, leaving out those whose probability is below 1e-300."""
    rng = np.random.default_rng(seed)
    while True:
        dim, rho = rng.choice(dims), rng.choice([0.1, 0.3, 0.5, 0.7, 0.9, 0.99, 0.999])
        loadings = np.full(dim, rho**0.5)
        if rng.random() < 0.5:
            loadings **= rng.uniform(1, 4, dim)
        if rng.random() < 0.25:
            loadings *= rng.choice([-1, 1], dim)
        box = _with_limits(loadings, rng)
        if box.log_probability() > -690:
            yield box


def _with_limits(loadings: Array, rng: np.random.Generator) -> Box:
    dim = len(loadings)
    jitter, none = rng.choice([0, 0.05, 0.5]) * rng.standard_normal(dim), np.full(dim, np.inf)
    far, centre = rng.uniform(2, 7) + jitter, rng.uniform(-2, 2) * loadings + jitter
    width = rng.uniform(0.2, 3)
    limits = {
        "central": (-none, centre + 1),
        "lower tail": (-none, -far),
        "upper tail": (far, none),
        "nearly certain": (-none, far - 0.5),
        "two-sided": (centre - width, centre + width),
        "wide two-sided": (-np.abs(far) + 0.5 * (far > 1), np.abs(far)),
        "tight and loose": (-none, np.where(np.arange(dim) < rng.integers(1, 3), centre, far - 1)),
    }
    kind = str(rng.choice(list(limits)))
    return Box(kind, loadings, *limits[kind])
