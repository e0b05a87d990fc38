"""A probability with its error, both as logarithms so that neither can underflow."""

import math
from typing import NamedTuple

import numpy as np


class Estimate(NamedTuple):
    log_value: float
    log_error: float = -math.inf

    @classmethod
    def within(cls, log_value: float, relative_error: float) -> "Estimate":
        return cls(log_value).widened(relative_error)

    def widened(self, relative_error: float) -> "Estimate":
        if self.log_value == -math.inf or relative_error == 0:
            return self
        more = self.log_value + math.log(relative_error)
        return Estimate(self.log_value, float(np.logaddexp(self.log_error, more)))

    def meets(self, rtol: float) -> bool:
        return self.log_error <= self.log_value + math.log(rtol)

    def times(self, other: "Estimate") -> "Estimate":
        (a, a_error), (b, b_error) = self, other
        error = np.logaddexp.reduce([a + b_error, b + a_error, a_error + b_error])
        return Estimate(a + b, float(error))


CERTAIN, IMPOSSIBLE = Estimate(0.0), Estimate(-math.inf)
