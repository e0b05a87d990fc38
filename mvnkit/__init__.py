"""The multivariate normal distribution: factorizations, densities and draws.

Functions take anything array-like, compute in double precision and never change their arguments.
Points and draws are rows. Singular covariances work everywhere, with no jitter.
Figures are in `mvnkit.plot`, which loads Matplotlib when it is first used.
"""

from importlib import import_module as _import_module
from types import ModuleType as _ModuleType

from . import batch
from ._cholesky import cholesky, pivoted_cholesky
from ._correlation import corr_to_cov, cov_to_corr
from ._dependence import dependence
from ._diagnosis import diagnose
from ._distribution import MultivariateNormal
from ._errors import InputError
from ._gibbs import gibbs
from ._nearest import nearest_correlation, nearest_covariance
from ._spectral import spectral, symmetric_root
from ._steps import cholesky_steps

__all__ = [
    "InputError",
    "MultivariateNormal",
    "batch",
    "cholesky",
    "cholesky_steps",
    "corr_to_cov",
    "cov_to_corr",
    "dependence",
    "diagnose",
    "gibbs",
    "nearest_correlation",
    "nearest_covariance",
    "pivoted_cholesky",
    "spectral",
    "symmetric_root",
]


def __getattr__(name: str) -> _ModuleType:
    if name == "plot":
        return _import_module(f"{__name__}.plot")
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
