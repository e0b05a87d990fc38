"""Matrices with known factors, shared by the mvnkit tests."""

import numpy as np
from hypothesis import strategies as st
from scipy import sparse

WORKED = [[6, 15, 55], [15, 55, 225], [55, 225, 979]]
EXERCISE_5 = 0.8 * np.eye(5) + 0.2
EXERCISE_5_FACTOR = np.diag([1, 0.97980, 0.96609, 0.95618, 0.94868]) + np.tril(
    np.tile([0.2, 0.16330, 0.13801, 0.11952, 0], (5, 1)), -1
)
EXERCISE_8 = np.array([[1, 1.4, 0.2], [1.4, 5.8, 2.2], [0.2, 2.2, 1]])
EXERCISE_8_FACTOR = [[1, 0, 0], [1.4, 1.95959, 0], [0.2, 0.97980, 0]]


def squared_exponential(points=100, length=1.0):
    grid = np.linspace(0, 10, points)
    return np.exp(-(np.subtract.outer(grid, grid) ** 2) / (2 * length**2))


def with_condition_number(condition, dim, rng):
    rotation, _ = np.linalg.qr(rng.standard_normal((dim, dim)))
    cov = (rotation * np.geomspace(1, 1 / condition, dim)) @ rotation.T
    return (cov + cov.T) / 2


@st.composite
def roots(draw, complex_ok=False):
    """A d×r matrix of rank r, its rows in units that differ by up to 1e12."""
    dim = draw(st.integers(1, 9))
    rank = draw(st.integers(1, dim))
    rng = np.random.default_rng(draw(st.integers(0, 2**32)))
    root = rng.standard_normal((dim, rank))
    if complex_ok and draw(st.booleans()):
        root = root + 1j * rng.standard_normal((dim, rank))
    return root * 10.0 ** rng.uniform(-6, 6, (dim, 1))


def scaled_error(actual, cov):
    sd = np.sqrt(np.diag(cov).real)
    return np.abs((actual - cov) / np.outer(sd, sd)).max()


def grid_precision(side, seed=0):
    """Shuffled and rescaled, so that a lost permutation shows."""
    rng = np.random.default_rng(seed)
    line = sparse.diags_array([-1, 2.1, -1], offsets=[-1, 0, 1], shape=(side, side))
    order, scale = rng.permutation(side**2), sparse.diags_array(rng.uniform(0.5, 2, side**2))
    return sparse.csr_array(scale @ sparse.kronsum(line, line) @ scale)[order][:, order]


def equicorrelation(dim, rho):
    return rho + (1 - rho) * np.eye(dim)
