"""Sparse symmetric matrices: checking one, and factoring it."""

from .checks import as_rows, as_symmetric
from .definiteness import sparse_root
from .root import SparseRoot, triangle_as_root

__all__ = ["SparseRoot", "as_rows", "as_symmetric", "sparse_root", "triangle_as_root"]
