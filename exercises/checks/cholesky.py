"""The questions of the `cholesky` assignment."""

from functools import partial
from typing import Any

import numpy as np
from numpy.random import Generator

import mvnkit
from autograder.checking import Part, Question, seal

from . import inputs
from .rules import book
from .rules.common import Array
from .rules.factors import factors_every_size, returns_factor
from .rules.numbers import exercise_5, exercise_8
from .rules.one_factor import mixes_two_inputs
from .rules.typed import typed_factor, typed_number, typed_product, typed_weights
from .slips import SlippedFactors
from .trials import Trial, call_of, details, law_trial, sampler_inputs, sampler_parts, slipped_means


def factor_case(name: str, cov: Array) -> dict[str, Any]:
    factor = mvnkit.cholesky(cov)
    # Among whole numbers and zero pivots, too many slips agree by chance.
    is_telling = name == "cholesky" and cov.dtype.kind == "f" and len(cov) <= 4
    slips: Any = SlippedFactors(cov) if is_telling else []
    return {"name": name, "cov": cov, "factor": factor, "tolerance": 1e-7, "slips": slips}


def factor_trial(name: str, cov: Array) -> Trial:
    return partial(returns_factor, **factor_case(name, cov))


def cholesky(rng: Generator) -> list[Part]:
    matrices = [inputs.covariance(dim, rng) for dim in (1, 2, 3, 4, 7)]
    # A stray root of a negative number would raise, and leave no entry to tell the slip by.
    matrices[1] = np.abs(matrices[1])
    sizes = partial(factors_every_size, cases=[factor_case("cholesky", cov) for cov in matrices])
    integers = [factor_trial("cholesky", inputs.integer_covariance(dim, rng)) for dim in (3, 6)]
    like = call_of("cholesky", cov=matrices[2])
    return [Part("Sizes from 1×1 to 7×7", [sizes], 5), details(1, like, *integers)]


def sample(rng: Generator) -> list[Part]:
    shapes, given = sampler_inputs("sample", "cov", rng)
    mean, cov = given.values()
    lower = mvnkit.cholesky(cov)
    entry_roots = [np.sqrt(np.abs(cov)), np.sign(cov) * np.sqrt(np.abs(cov))]
    law = law_trial(
        "sample",
        given,
        mvnkit.MultivariateNormal(mean, cov),
        rng,
        means=slipped_means(mean, lower, mvnkit.symmetric_root(cov)),
        covs=[
            ("factor not transposed", lower.T @ lower),
            ("times cov", cov @ cov),
            ("correlation for cov", mvnkit.cov_to_corr(cov)),
            ("no correlation", np.diag(cov.diagonal())),
            *(("elementwise root", root @ root) for root in entry_roots),
        ],
        turned="factor not transposed",
    )
    return sampler_parts(shapes, law)


def ex5(rng: Generator) -> list[Part]:
    return [Part("L5", [partial(typed_factor, name="L5", matrix="V5", signs=[1, 1, 1, 1, 1])])]


def ex6(rng: Generator) -> list[Part]:
    return [
        Part("L6", [partial(typed_factor, name="L6", matrix="V5", signs=[1, -1, 1, 1, 1])], 3),
        Part("product6", [partial(typed_product, name="product6", factor_name="L6", matrix="V5")]),
    ]


def ex7(rng: Generator) -> list[Part]:
    cases = [(inputs.correlation(rng, 1), 3), (0.0, 4), (0.2, 5), (inputs.correlation(rng, 1), 8)]
    trials = [
        partial(
            mixes_two_inputs,
            rho=rho,
            normals=rng.standard_normal((dim + 5, dim + 1)).round(2),
            cov=inputs.equicorrelation(dim, rho),
        )
        for rho, dim in cases
    ]
    like = call_of("one_factor", rho=0.2, X=trials[0].keywords["normals"])
    return [Part("Covariance, from two inputs each", trials, 7), details(1, like)]


def ex8(rng: Generator) -> list[Part]:
    rank = seal(mvnkit.pivoted_cholesky(exercise_8(None)).rank, 5)
    weights = partial(typed_weights, name="weights8", matrix="V8")
    return [
        Part("L8", [partial(typed_factor, name="L8", matrix="V8", signs=[1, 1, 0])], 3),
        Part("rank8", [partial(typed_number, name="rank8", expected=rank, lookalikes={})]),
        Part("weights8", [weights], 2, section=book.DEPENDENCE),
    ]


def psd_cholesky(rng: Generator) -> list[Part]:
    def exact(dim: int, *dependent: int) -> Trial:
        return factor_trial("psd_cholesky", inputs.whole_covariance(dim, rng, dependent))

    def rounded(cov: Array, factor: Array) -> Trial:
        # The root of a rounding error is some 1e-8, and a right answer may keep it.
        return partial(
            returns_factor, name="psd_cholesky", cov=cov, factor=factor, tolerance=1e-4, slips=[]
        )

    definite = factor_trial("psd_cholesky", inputs.covariance(4, rng))
    # Whether a zero rounds up or down depends on the order of the student's sums. With this many
    # matrices some go down in any order, so that a mistake costs every student the same.
    with_rounding = [
        rounded(*pair) for dim in (3, 4) for pair in inputs.blurred_covariances(dim, 16, rng)
    ]
    return [
        Part("A zero pivot at the end", [exact(3, 2), definite, exact(5, 4)], 3),
        Part("Zero pivots in the middle", [exact(3, 1), exact(4, 0), exact(6, 1, 3)], 4),
        Part("Zeros blurred by rounding", [*with_rounding, exact(4, 3)], 4, section=book.ROUNDING),
        details(
            1,
            call_of("psd_cholesky", cov=definite.keywords["cov"]),
            factor_trial("psd_cholesky", inputs.integer_covariance(3, rng)),
            factor_trial("psd_cholesky", inputs.covariance(1, rng)),
        ),
    ]


QUESTIONS = [
    Question("cholesky", book.RECURRENCES, cholesky),
    Question("sample", book.DATA_MATRIX, sample),
    Question("ex5", book.RECURRENCES, ex5, given={"V5": exercise_5}),
    Question("ex6", book.SIGNS, ex6, given={"V5": exercise_5}),
    Question("ex7", book.FACTOR_EXERCISES, ex7),
    Question("ex8", book.ZERO_PIVOTS, ex8, given={"V8": exercise_8}),
    Question("psd_cholesky", book.ZERO_PIVOTS, psd_cholesky),
]
