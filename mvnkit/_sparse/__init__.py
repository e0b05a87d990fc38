"""Sparse symmetric matrices: checking one, and factoring it."""

from .checks import as_symmetric
from .root import SparseRoot, sparse_root

__all__ = ["SparseRoot", "as_symmetric", "sparse_root"]
