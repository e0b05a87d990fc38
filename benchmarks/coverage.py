"""How often the error that `cdf` states covers the true one. Run: python -m benchmarks.coverage

Only one-factor laws have exact values, and for those `cdf` has a method of its own. So they are
done again with that method switched off, to measure the ones that every other law gets.
"""

import sys
from itertools import islice
from unittest.mock import patch

import numpy as np

from mvnkit import MultivariateNormal
from mvnkit._probability import slices

from .boxes import Box, random_boxes


def measure(name: str, boxes: list[tuple[Box, float]], rtol: float) -> None:
    results = []
    for box, exact in boxes:
        law = MultivariateNormal(np.zeros(len(box.low)), box.cov)
        value, error = law.cdf(box.high, lower=box.low, rtol=rtol, return_error=True)
        results.append([abs(float(value) - exact) / exact, float(error) / exact])
    true, stated = np.transpose(results)
    print(
        f"{name}, rtol = {rtol:g}: {(true <= stated).sum()} of {len(boxes)} covered, and "
        f"{(stated > rtol).sum()} short of rtol. The true error is at most {true.max():.1e}, "
        f"and at most {(true / stated).max():.2f} times the stated one.",
        flush=True,
    )


def main(count: int = 2000, seed: int = 2026) -> None:
    boxes = [(box, np.exp(box.log_probability())) for box in islice(random_boxes(seed), count)]
    measure("As it is", boxes, 1e-4)
    with patch.object(slices, "common_factor", lambda corr: None):
        for rtol in (1e-2, 1e-3):
            measure("Without the common factor", boxes, rtol)
        small = [(box, exact) for box, exact in boxes if len(box.low) <= 10]
        measure("The same, up to d = 10", small, 1e-4)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
