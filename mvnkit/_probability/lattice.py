"""Rank-one lattice rules: the points frac(kg / n) for k < n, with g built an entry at a time.

Each entry is the one that makes the worst-case error least. For a prime n, listing the candidates
as powers of a primitive root turns those errors into a convolution, which an FFT does at once
(Nuyens and Cools, 2006).
"""

import math
from functools import lru_cache
from itertools import count

import numpy as np
from scipy import fft

from .._arguments import Array


def size_at_least(least: float) -> int:
    """Return a prime from a ladder of about eight to a doubling, so that the rules get reused."""
    return _prime_from(math.ceil(2 ** (math.ceil(8 * math.log2(least)) / 8)))


@lru_cache
def _prime_from(start: int) -> int:
    # The FFT is quick if n − 1 has only small factors.
    return next(n for n in count(start) if _factors(n) == [n] and _factors(n - 1)[-1] < 50)


@lru_cache(maxsize=256)
def generator(size: int, dim: int) -> Array:
    """Return g for a prime `size`. The earlier coordinates are taken to matter more."""
    powers = _powers_of_a_primitive_root(size)[: size // 2]  # the other half mirror these
    kernel = (powers / size) * (powers / size - 1) + 1 / 6
    spectrum, products = fft.rfft(kernel), 1 + kernel
    chosen = [0]
    for k in range(1, dim):
        errors = fft.irfft(spectrum * fft.rfft(products).conj(), len(kernel))
        chosen.append(int(errors.argmin()))
        products *= 1 + np.roll(kernel, -chosen[-1]) / (k + 1)
    return np.asarray(powers[chosen])


def _powers_of_a_primitive_root(prime: int) -> Array:
    orders = [(prime - 1) // factor for factor in _factors(prime - 1)]
    root = next(g for g in count(2) if all(pow(g, order, prime) != 1 for order in orders))
    powers = np.ones(1, dtype=np.int64)
    while len(powers) < prime - 1:
        powers = np.concatenate([powers, powers * pow(root, len(powers), prime) % prime])
    return powers[: prime - 1]


def _factors(number: int) -> list[int]:
    """Return the distinct prime factors, in ascending order."""
    found, divisor = [], 2
    while divisor * divisor <= number:
        if number % divisor == 0:
            found.append(divisor)
            while number % divisor == 0:
                number //= divisor
        divisor += 1
    return found if number == 1 else [*found, number]
