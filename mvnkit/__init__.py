"""The multivariate normal distribution: factorizations, densities and draws.

Functions take anything array-like, compute in double precision and never change their arguments.
Points and draws are rows. Singular covariances work everywhere, with no jitter.
"""

from ._arguments import InputError
from ._cholesky import cholesky, pivoted_cholesky
from ._correlation import corr_to_cov, cov_to_corr
from ._dependence import dependence
from ._distribution import MultivariateNormal
from ._steps import cholesky_steps

__all__ = [
    "InputError",
    "MultivariateNormal",
    "cholesky",
    "cholesky_steps",
    "corr_to_cov",
    "cov_to_corr",
    "dependence",
    "pivoted_cholesky",
]
