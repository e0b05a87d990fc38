"""The forms that a covariance can take. Each is one small class with the operations of `Form`."""

from .base import Form, unit_rows
from .from_matrices import from_covariance, from_precision
from .from_roots import from_factor, from_root
from .rooted import root_tolerance

__all__ = [
    "Form",
    "from_covariance",
    "from_factor",
    "from_precision",
    "from_root",
    "root_tolerance",
    "unit_rows",
]
