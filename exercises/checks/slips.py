"""What one known mistake in the Cholesky recurrences makes of an entry."""

from collections.abc import Iterator

import numpy as np

from .rules.common import Array, Lookalikes


def slipped_entries(cov: Array, lower: Array) -> Lookalikes:
    """A matrix for each way to slip. Each entry takes the earlier ones from the right factor."""
    slipped: dict[tuple[str, int, bool], Array] = {}
    with np.errstate(all="ignore"):
        for k, j in np.argwhere(np.tri(len(cov))).tolist():
            ways = _on_the_diagonal(cov, lower, k) if k == j else _below_it(cov, lower, k, j)
            for number, (key, entry) in enumerate(ways):
                slipped.setdefault((key, number, k == j), lower.copy())[k, j] = entry
    return [(key, entries) for (key, *_), entries in slipped.items()]


def _wrong_sums(lower: Array, k: int, j: int) -> list[float]:
    terms = lower[k, :j] * lower[j, :j]
    ranges = [terms[:0], terms[:-1], terms[1:], terms[:1], terms[-1:]]
    rows = [lower[row, :j] @ lower[row, :j] for row in (k, j, max(j - 1, 0))]
    return [float(each.sum()) for each in ranges] + [float(total) for total in rows]


def _on_the_diagonal(cov: Array, lower: Array, k: int) -> Iterator[tuple[str, float]]:
    yield "no root", lower[k, k] ** 2
    yield "no squares", np.sqrt(cov[k, k] - lower[k, :k].sum())
    yield "no squares", np.sqrt(cov[k, k] - lower[k, :k].sum() ** 2)
    for total in _wrong_sums(lower, k, k):
        yield "wrong sum", np.sqrt(cov[k, k] - total)


def _below_it(cov: Array, lower: Array, k: int, j: int) -> Iterator[tuple[str, float]]:
    pivot = lower[j, j]
    numerator = lower[k, j] * pivot
    for divisor in (1, pivot**2, cov[j, j]):
        yield "no division", numerator / divisor
    for rooted in (np.sqrt(numerator), np.sqrt(numerator) / pivot, np.sqrt(numerator / pivot)):
        yield "root off diagonal", rooted
    for total in _wrong_sums(lower, k, j):
        yield "wrong sum", (cov[k, j] - total) / pivot
