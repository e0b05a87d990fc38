"""Figures of normal laws and of draws.

A figure with one panel takes `ax=` and returns those axes. One with several returns its figure.
Without `ax`, each call makes a new figure. A data frame's columns label the axes.
"""

from ._chains import gibbs_path
from ._laws import contours, ellipse, surface
from ._matrices import sparsity
from ._points import pairs, scatter3d, scatter_with_marginals

__all__ = [
    "contours",
    "ellipse",
    "gibbs_path",
    "pairs",
    "scatter3d",
    "scatter_with_marginals",
    "sparsity",
    "surface",
]
