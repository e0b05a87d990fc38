"""A sparse covariance with some variables given. Its dense Schur complement is never formed.

A draw is a draw of all the variables, less the regression of the rest on the given ones. The
precision is a block of the joint precision, so padding with zeros gives the distances.
"""

import numpy as np

from .._arguments import Array, Indices, Matrix
from .._sparse import SparseRoot
from .base import Form
from .sparse_covariance import SparseCovariance


class ConditionedCovariance(Form):
    """`block` is the root of the covariance of the `given` variables."""

    is_sparse = True

    def __init__(self, joint: SparseCovariance, given: Indices, block: SparseRoot) -> None:
        self.joint, self.given, self._block = joint, given, block
        self.rest = np.delete(np.arange(joint.dim), given)
        self._cross = joint.cov[:, given][self.rest]
        self.dim = self.rank = len(self.rest)
        self.width = joint.width
        self.log_det = joint.log_det - block.log_det

    def regression(self, given_deviations: Array) -> Array:
        """The mean of the rest, for each row."""
        return np.asarray(self._block_solve(given_deviations) @ self._cross.T)

    def colour(self, normals: Array) -> Array:
        whole = self.joint.colour(normals)
        return np.asarray(whole[:, self.rest] - self.regression(whole[:, self.given]))

    def whiten(self, deviations: Array) -> Array:
        return self.joint.whiten(self._padded(deviations))

    def project(self, weights: Array) -> Array:
        whole = self._padded(weights)
        whole[:, self.given] = -self._block_solve(weights @ self._cross)
        return self.joint.project(whole)

    def precision_times(self, rows: Array) -> Array:
        return self.joint.precision_times(self._padded(rows))[:, self.rest]

    def held(self) -> tuple[str, Matrix]:
        return "joint cov", self.joint.cov

    def _block_solve(self, rows: Array) -> Array:
        return self._block.transposed_solve(self._block.solve(rows))

    def _padded(self, rows: Array) -> Array:
        whole = np.zeros((len(rows), self.joint.dim), order="F")
        whole[:, self.rest] = rows
        return whole
