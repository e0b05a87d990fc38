"""The Kullback–Leibler divergence of two normal laws."""

import math

import numpy as np

from ._arguments import Array
from ._fast.rows import squared_distances
from ._forms import Form, unit_rows


def divergence(
    mean: Array, form: Form, other_mean: Array, other: Form, order: list[int] | slice
) -> float:
    """½(tr Σ₂⁻¹Σ₁ + (μ₁ − μ₂)ᵀΣ₂⁻¹(μ₁ − μ₂) − r + log det Σ₂ − log det Σ₁), on a shared support.

    `order` puts the first law's variables in the order of the other's.
    """
    if form.rank != other.rank:
        return math.inf
    # The trace is the sum of the squared distances of the columns of a root of Σ₁.
    origin = np.zeros(form.dim)
    trace = sum(
        squared_distances(other, origin, form.colour(normals)[:, order]).sum()
        for normals in unit_rows(np.arange(form.width), form.width)
    )
    between = squared_distances(other, other_mean, mean[None, order])[0]
    return max(0.0, float(trace - form.rank + between + other.log_det - form.log_det) / 2)
