"""The questions of the `correlation` assignment."""

from functools import partial
from math import sqrt

import numpy as np
from numpy.random import Generator

import mvnkit
from autograder.checking import Part, Question, seal

from . import inputs
from .rules import book
from .rules.common import Array, Lookalikes
from .rules.sign_matched import draws_are_sign_matched
from .rules.typed import typed_number
from .trials import (
    DRAWS,
    Trial,
    details,
    entry_trial,
    law_trial,
    sampler_parts,
    shape_trial,
    value_trial,
)


def cov_to_corr(rng: Generator) -> list[Part]:
    def trial(cov: Array) -> Trial:
        variances = cov.diagonal()
        sd = np.sqrt(variances)
        lookalikes = [
            ("divides by variances", cov / np.outer(variances, variances)),
            ("divides by variances", cov / variances),
            ("divides by variances", cov / variances[:, None]),
            ("one side", cov / sd),
            ("one side", cov / sd[:, None]),
            ("elementwise", np.eye(len(cov))),
        ]
        return value_trial("cov_to_corr", {"cov": cov}, mvnkit.cov_to_corr(cov), lookalikes)

    usual = [trial(inputs.covariance(dim, rng)) for dim in (2, 3, 5)]
    diagonal, singular = np.diag(inputs.deviations(2, rng)), inputs.whole_covariance(3, rng, (2,))
    edges = [trial(cov) for cov in (diagonal, singular, inputs.covariance(1, rng))]
    return [Part("Sizes from 2×2 to 5×5", usual, 7), details(1, usual[0], *edges)]


def corr_to_cov(rng: Generator) -> list[Part]:
    def trial(dim: int) -> Trial:
        corr = mvnkit.cov_to_corr(inputs.covariance(dim, rng)).round(2)
        sd = inputs.deviations(dim, rng)
        lookalikes = [
            ("times variances", mvnkit.corr_to_cov(corr, sd**2)),
            ("extra root", mvnkit.corr_to_cov(corr, np.sqrt(sd))),
            ("elementwise", np.diag(sd**2)),
            *(("one side", corr * each) for p in (1, 2) for each in (sd**p, sd[:, None] ** p)),
        ]
        expected = mvnkit.corr_to_cov(corr, sd)
        return value_trial("corr_to_cov", {"corr": corr, "sd": sd}, expected, lookalikes)

    usual = [trial(dim) for dim in (2, 3, 5)]
    return [Part("Sizes from 2×2 to 5×5", usual, 7), details(1, usual[0], trial(1))]


def ex1(rng: Generator) -> list[Part]:
    def trial(rows: int, dim: int) -> Trial:
        cov = inputs.covariance(dim, rng)
        sizes = rng.choice(np.arange(2, 40), (rows, dim), replace=False)
        a = sizes * rng.choice([-1, 1], (rows, dim)) / 10
        lookalikes = [("no transpose", a @ cov)]
        if rows == dim:
            slipped = [a * cov * a.T, a @ cov * a.T, a * cov @ a.T, a * (cov @ a.T)]
            lookalikes += [("transposed sandwich", a.T @ cov @ a), ("no transpose", a @ cov @ a)]
            lookalikes += [("elementwise", each) for each in slipped]
        expected = mvnkit.MultivariateNormal(np.zeros(dim), cov).affine(a).cov
        return value_trial("linear_cov", {"A": a, "cov": cov}, expected, lookalikes)

    square = [trial(2, 2), trial(3, 3)]
    return [
        Part("A square A", square, 3),
        Part("Other shapes", [trial(2, 4), trial(5, 3), trial(1, 3)], 4, needs_previous=True),
        details(1, square[0]),
    ]


def _spreads(rho: float) -> Lookalikes:
    """What takes the place of √(1 − ρ²)."""
    return [
        ("rho not squared", sqrt(1 - rho)),
        ("rho not squared", 1 - rho),
        ("missing root", 1 - rho**2),
    ]


def _triangular(rho: float, sign: int) -> Array:
    return mvnkit.cholesky_steps([[1, rho], [rho, 1]], signs=[1, sign]).factor


def ex2(rng: Generator) -> list[Part]:
    def trial(rho: float, sign: int) -> Trial:
        root = _triangular(rho, sign)
        lookalikes = [(key, np.array([[1, 0], [rho, sign * s]])) for key, s in _spreads(rho)]
        lookalikes += [("sign ignored", _triangular(rho, -sign)), ("transposed", root.T)]
        return value_trial("triangular_root", {"rho": rho, "sign": sign}, root, lookalikes)

    def trials(sign: int) -> list[Trial]:
        return [trial(inputs.correlation(rng, side), sign) for side in (-1, 1)]

    return [Part("sign = +1", trials(1)), Part("sign = −1", trials(-1), needs_previous=True)]


def ex3(rng: Generator) -> list[Part]:
    def trial(rho: float, sign: int) -> Trial:
        a = int(rng.integers(12, 30)) / 100
        b = sqrt(1 - a**2)

        def turned(root: Array, b: float = b) -> Array:
            return np.asarray(root @ [[a, b], [b, -a]])

        root = _triangular(rho, sign)
        right, other = turned(root), turned(_triangular(rho, -sign))
        lookalikes = [
            (key, turned(np.array([[1, 0], [rho, sign * s]]))) for key, s in _spreads(rho)
        ]
        lookalikes += [
            ("a not squared", turned(root, sqrt(1 - a))),
            ("a not squared", turned(root, 1 - a)),
            ("missing root", turned(root, 1 - a**2)),
            ("missing root", turned(np.array([[1, 0], [rho, sign * (1 - rho**2)]]), 1 - a**2)),
            ("sign ignored", other),
            ("signs alike", np.where([True, False], right, other)),
            ("signs alike", np.where([False, True], right, other)),
            ("transposed", right.T),
        ]
        return value_trial("rotated_root", {"rho": rho, "a": a, "sign": sign}, right, lookalikes)

    def trials(sign: int) -> list[Trial]:
        return [trial(inputs.correlation(rng, side), sign) for side in (-1, 1)]

    return [Part("sign = +1", trials(1)), Part("sign = −1", trials(-1), needs_previous=True)]


def ex4(rng: Generator) -> list[Part]:
    shapes = [shape_trial("sign_matched_pair", {}, n, 2, rng) for n in (1, 5)]
    arguments = {"n": DRAWS, "rng": inputs.seed(rng)}
    law = partial(draws_are_sign_matched, arguments=arguments, coins=inputs.seed(rng))
    number = partial(
        typed_number,
        name="sign_matched_corr",
        expected=seal(2 / np.pi, 3),
        lookalikes={"one size": seal(sqrt(2 / np.pi), 3)},
        slack=1,
    )
    return [
        Part("sign_matched_pair", [shapes[1], law], 7),
        Part("sign_matched_corr", [number], 4),
        details(1, shapes[1], shapes[0]),
    ]


def correlated_pair(rng: Generator) -> list[Part]:
    def law(rho: float, n: int) -> Trial:
        cov = inputs.equicorrelation(2, rho)
        lower = mvnkit.cholesky(cov)
        covs = [(key, np.array([[1, rho], [rho, rho**2 + s**2]])) for key, s in _spreads(rho)]
        covs += [
            ("factor not transposed", lower.T @ lower),
            ("times cov", cov @ cov),
            ("no correlation", np.eye(2)),
        ]
        right = mvnkit.MultivariateNormal([0, 0], cov)
        return law_trial("correlated_pair", {"rho": rho}, right, rng, n=n, means=[], covs=covs)

    negative, positive = inputs.correlation(rng), inputs.correlation(rng, 1)
    shapes = [shape_trial("correlated_pair", {"rho": positive}, n, 2, rng) for n in (1, 5)]
    laws = [law(negative, DRAWS), law(positive, DRAWS // 10)]
    return sampler_parts(shapes, *laws)


def conditional(rng: Generator) -> list[Part]:
    means, variances = [], []
    for side in (-1, 1):
        (m1, m2), (s1, s2) = inputs.nonzero_mean(2, rng), inputs.deviations(2, rng)
        rho, x1 = inputs.correlation(rng, side), int(rng.integers(51, 90)) / 10
        mean = np.array([m1, m2])
        cov = mvnkit.corr_to_cov([[1, rho], [rho, 1]], [s1, s2]).round(4)
        law = mvnkit.MultivariateNormal(mean, cov)
        given, mirrored = law.condition({0: x1}), law.condition({1: x1})
        pair = {"mean": given.mean.item(), "variance": given.cov.item()}
        trial = partial(entry_trial, "conditional", {"mean": mean, "cov": cov, "x1": x1}, pair)

        slopes = [
            ("ratio inverted", rho * s1 / s2),
            ("ratio omitted", rho),
            ("covariance for rho", cov[0, 1] * s2 / s1),
            ("variances for sd", rho * s2**2 / s1**2),
        ]
        slipped_means = [(key, m2 + slope * (x1 - m1)) for key, slope in slopes] + [
            ("not centred", m2 + rho * s2 / s1 * x1),
            ("own mean omitted", pair["mean"] - m2),
            ("other variable", mirrored.mean.item()),
        ]
        slipped_variances = [
            ("sd for variance", sqrt(pair["variance"])),
            ("sd for variance", (1 - rho**2) * s2),
            ("rho not squared", (1 - rho) * s2**2),
            ("rho not squared", s2**2 - cov[0, 1] / s1**2),
            ("covariance for rho", (1 - cov[0, 1] ** 2) * s2**2),
            ("variances for sd", (1 - rho**2) * s2**4),
            ("marginal spread", s2**2),
            ("other variable", mirrored.cov.item()),
        ]
        means.append(trial("mean", slipped_means))
        variances.append(trial("variance", slipped_variances))
    return [Part("The mean", means, 3), Part("The variance", variances, 4), details(1, means[0])]


QUESTIONS = [
    Question("cov_to_corr", book.CORRELATION, cov_to_corr),
    Question("corr_to_cov", book.CORRELATION, corr_to_cov),
    Question("ex1", book.ROOT_EXERCISES, ex1),
    Question("ex2", book.ROOT_EXERCISES, ex2),
    Question("ex3", book.ROOT_EXERCISES, ex3),
    Question("ex4", book.SIGN_MATCHED, ex4),
    Question("correlated_pair", book.PAIR, correlated_pair),
    Question("conditional", book.CONDITIONAL, conditional),
]
