"""The questions of the `cholesky` assignment."""

from functools import partial

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike

import mvnkit
from autograder.checking import Part, Question, seal

from . import inputs
from .rules import book
from .rules.common import Array
from .rules.factors import returns_factor
from .rules.one_factor import mixes_two_inputs
from .rules.samplers import draws_follow_law, returns_draws
from .rules.typed import typed_product, typed_value
from .slips import slipped_factors

EXERCISE_5 = inputs.equicorrelation(5, 0.2)
EXERCISE_8 = np.array([[1, 1.4, 0.2], [1.4, 5.8, 2.2], [0.2, 2.2, 1]])
DRAWS = 100_000

#: The key of a mistake, and the value that it leads to.
Lookalike = tuple[str, Array]


def factor_trial(name: str, cov: Array, tolerance: float = 1e-7) -> "partial[None]":
    return partial(
        returns_factor,
        name=name,
        cov=cov,
        factor=mvnkit.cholesky(cov),
        tolerance=tolerance,
        lookalikes=slipped_factors(cov),
    )


def typed_trial(name: str, value: ArrayLike, *lookalikes: Lookalike) -> "partial[None]":
    sealed = [(key, seal(lookalike, 5)) for key, lookalike in lookalikes]
    return partial(typed_value, name=name, expected=seal(value, 5), lookalikes=sealed)


def typed_factor_trial(name: str, factor: Array, *lookalikes: Lookalike) -> "partial[None]":
    return typed_trial(
        name,
        factor,
        ("upper", factor.T),
        ("matrix for factor", factor @ factor.T),
        *(("few decimals", factor.round(places)) for places in (2, 3, 4)),
        *lookalikes,
    )


def cholesky(rng: Generator) -> list[Part]:
    matrices = [inputs.covariance(dim, rng) for dim in (3, 2, 1, 4, 7)]
    integers = [inputs.integer_covariance(dim, rng) for dim in (3, 6)]
    return [
        Part("Sizes from 1×1 to 7×7", [factor_trial("cholesky", cov) for cov in matrices], 5),
        Part("Arrays of integers", [factor_trial("cholesky", cov) for cov in integers]),
    ]


def sample(rng: Generator) -> list[Part]:
    trials = [
        partial(
            returns_draws,
            mean=inputs.nonzero_mean(dim, rng),
            cov=inputs.covariance(dim, rng),
            n=n,
            rng=inputs.seed(rng),
        )
        for n, dim in [(5, 3), (1, 2), (4, 1)]
    ]
    mean, cov = inputs.nonzero_mean(4, rng), inputs.covariance(4, rng)
    lower = mvnkit.cholesky(cov)
    law = partial(
        draws_follow_law,
        mean=mean,
        cov=cov,
        n=DRAWS,
        rng=inputs.seed(rng),
        lookalike_means={"mean omitted": 0 * mean, "mean first": lower @ mean},
        lookalike_covs={
            "factor not transposed": lower.T @ lower,
            "times cov": cov @ cov,
            "correlation for cov": mvnkit.cov_to_corr(cov),
            "no correlation": np.diag(cov.diagonal()),
            "uniform": cov / 12,
        },
    )
    return [Part("Shape and distribution", [*trials, law])]


def ex5(rng: Generator) -> list[Part]:
    return [Part("L5", [typed_factor_trial("L5", mvnkit.cholesky(EXERCISE_5))])]


def ex6(rng: Generator) -> list[Part]:
    positive = mvnkit.cholesky(EXERCISE_5)
    only_pivot = positive.copy()
    only_pivot[1, 1] *= -1
    factor = mvnkit.cholesky_steps(EXERCISE_5, signs=[1, -1, 1, 1, 1]).factor
    lookalikes = [("positive root", positive), ("only pivot negated", only_pivot)]
    product = partial(
        typed_product, name="product6", factor_name="L6", expected=seal(EXERCISE_5, 4)
    )
    return [
        Part("L6", [typed_factor_trial("L6", factor, *lookalikes)], 3),
        Part("product6", [product]),
    ]


def ex7(rng: Generator) -> list[Part]:
    cases = [(0.2, 5), *((int(rng.integers(5, 96)) / 100, dim) for dim in (3, 8)), (0.0, 4)]
    trials = [
        partial(
            mixes_two_inputs,
            rho=rho,
            normals=rng.standard_normal((dim + 5, dim + 1)).round(2),
            cov=inputs.equicorrelation(dim, rho),
        )
        for rho, dim in cases
    ]
    return [Part("Covariance, from two inputs each", trials)]


def ex8(rng: Generator) -> list[Part]:
    def weights_of_last(*order: int) -> Array:
        return np.asarray(mvnkit.dependence(EXERCISE_8[np.ix_(order, order)]).weights[0])

    others = [("other weights", weights_of_last(*order)) for order in ([1, 2, 0], [0, 2, 1])]
    return [
        Part("L8", [typed_factor_trial("L8", mvnkit.cholesky(EXERCISE_8))], 3),
        Part("rank8", [typed_trial("rank8", mvnkit.pivoted_cholesky(EXERCISE_8).rank)]),
        Part("weights8", [typed_trial("weights8", weights_of_last(0, 1, 2), *others)], 2),
    ]


def psd_cholesky(rng: Generator) -> list[Part]:
    def exact(dim: int, *dependent: int) -> "partial[None]":
        return factor_trial("psd_cholesky", inputs.whole_covariance(dim, rng, dependent))

    def rounded(dim: int, *dependent: int) -> "partial[None]":
        # The root of a rounding error is some 1e-8, and a right answer may keep it.
        return factor_trial("psd_cholesky", inputs.covariance(dim, rng, dependent), 1e-4)

    definite = factor_trial("psd_cholesky", inputs.covariance(4, rng))
    # Whether a zero rounds up or down depends on the order of the student's sums. With this many
    # matrices some go down in any order, so that a mistake costs every student the same.
    with_rounding = [rounded(dim, dim - 1) for dim in [3] * 20 + [4] * 20]
    return [
        Part("A zero pivot at the end", [exact(3, 2), exact(5, 4), definite]),
        Part("Zero pivots in the middle", [exact(3, 1), exact(4, 0), exact(6, 1, 3)]),
        Part("Zeros blurred by rounding", [*with_rounding, exact(4, 3)]),
    ]


QUESTIONS = [
    Question("cholesky", book.RECURRENCES, cholesky),
    Question("sample", book.DATA_MATRIX, sample),
    Question("ex5", book.RECURRENCES, ex5),
    Question("ex6", book.SIGNS, ex6),
    Question("ex7", book.EXERCISES, ex7),
    Question("ex8", book.ZERO_PIVOTS, ex8),
    Question("psd_cholesky", book.ZERO_PIVOTS, psd_cholesky),
]
