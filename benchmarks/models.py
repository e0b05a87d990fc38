"""The matrices that the benchmarks use."""

import numpy as np
from numpy.typing import NDArray
from scipy import sparse


def dense_covariance(dim: int) -> NDArray[np.float64]:
    root = np.random.default_rng(dim).standard_normal((dim, 2 * dim))
    return root @ root.T / (2 * dim)


def block_arrow(units: int = 500, size: int = 4) -> sparse.csc_array:
    """A hierarchical model's precision: a block for each unit, all tied to one last block."""
    rng = np.random.default_rng(0)
    own = [root @ root.T + np.eye(size) for root in rng.standard_normal((units, size, size))]
    ties = 0.3 * rng.standard_normal((units * size, size))
    shared = ties.T @ ties + np.eye(size)
    diagonal = sparse.block_diag([sparse.coo_array(block) for block in own])
    return sparse.block_array([[diagonal, ties], [ties.T, shared]], format="csc")


def grid(side: int) -> sparse.csc_array:
    """The precision of a field in which each site is tied to its four neighbours."""
    line = sparse.diags_array([-1, 2.05, -1], offsets=[-1, 0, 1], shape=(side, side))
    return sparse.csc_array(sparse.kronsum(line, line))
