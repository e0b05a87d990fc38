"""The forms that a covariance can take. Each is one small class with the operations of `Form`."""

from .base import Form, unit_rows
from .build import from_covariance, from_factor, from_precision, from_rounded_root

__all__ = [
    "Form",
    "from_covariance",
    "from_factor",
    "from_precision",
    "from_rounded_root",
    "unit_rows",
]
