"""The questions of the `samplers` assignment."""

from collections.abc import Callable
from functools import partial
from itertools import product
from typing import Any

import numpy as np
from numpy.random import Generator

import mvnkit
from autograder.checking import Part, Question

from . import inputs
from .rules import book
from .rules.chains import chain_follows_rule, keeps_n_states, starts_at_the_mean
from .rules.common import Array, Lookalikes
from .rules.densities import large_matrix, survives_many_dimensions, survives_the_tails
from .rules.mistakes import MISTAKES
from .rules.roots import returns_symmetric_root
from .rules.samplers import returns_draws
from .rules.tridiagonal import costs_in_proportion, has_the_precision
from .trials import (
    DRAWS,
    Trial,
    call_of,
    described,
    details,
    entry_trial,
    formula_question,
    law_trial,
    sampler_inputs,
    sampler_parts,
    slipped_means,
    value_trial,
)


def symmetric_root(rng: Generator) -> list[Part]:
    def trial(cov: Array, singular: bool) -> Trial:
        root = mvnkit.symmetric_root(cov)
        return partial(returns_symmetric_root, cov=cov, root=root, singular=singular)

    definite = [trial(inputs.covariance(dim, rng), False) for dim in (2, 3, 4, 6)]
    # With this many zero eigenvalues, some round to below zero on any machine.
    singular = [
        trial(inputs.singular_covariance(dim, rng, tuple(range(2, dim))), True)
        for dim in [3] * 12 + [4] * 4 + [6] * 4
    ]
    repeated = [trial(np.eye(dim) + rng.integers(1, 5), False) for dim in (3, 4, 5, 6)]
    like = call_of("symmetric_root", cov=definite[0].keywords["cov"])
    return [
        Part("Definite matrices", definite, 4),
        Part("Zero and repeated eigenvalues", [*repeated, *singular], 3, needs_previous=True),
        details(1, like, trial(inputs.covariance(1, rng), False)),
    ]


def _slipped_logpdfs(
    x: Array, law: mvnkit.MultivariateNormal, quadratics: Lookalikes
) -> Lookalikes:
    """Every mix of slips in the three terms, named for the first term that has one."""
    dim, right = len(law.mean), np.asarray(law.mahalanobis(x)) ** 2
    constant, log_det = dim * np.log(2 * np.pi), np.linalg.slogdet(law.cov)[1]
    uncentred = np.asarray(law.mahalanobis(x + law.mean)) ** 2
    terms: list[Lookalikes] = [
        [("", right), ("half missing", 2 * right), ("not centred", uncentred), *quadratics],
        [
            ("", log_det),
            *(("log det factor", times * log_det) for times in (0.5, 2)),
            *(("log det sign", times * log_det) for times in (-1, -0.5, -2)),
            ("log det missing", 0),
        ],
        [("", constant), ("constant", 0), ("constant", constant / dim)]
        + [("points for dimensions", constant / dim * len(x))] * (len(x) > 1),
    ]
    lookalikes: Lookalikes = [("no logarithm", law.pdf(x))]
    for mix in product(*terms):
        if keys := [key for key, _ in mix if key]:
            lookalikes.append((keys[0], -sum(value for _, value in mix) / 2))
    return lookalikes


def _logpdf(form: str, rng: Generator) -> list[Part]:
    name = f"logpdf_{form}"

    def inputs_of(n: int, dim: int) -> tuple[dict[str, Array], mvnkit.MultivariateNormal]:
        mean, matrix = inputs.nonzero_mean(dim, rng), inputs.covariance(dim, rng)
        x = (mean + rng.integers(2, 16, (n, dim)) * rng.choice([-0.1, 0.1], (n, dim))).round(1)
        return {"x": x, "mean": mean, form: matrix}, mvnkit.MultivariateNormal(
            mean, **{form: matrix}
        )

    def ordinary(n: int, dim: int) -> Trial:
        arguments, law = inputs_of(n, dim)
        x, lower = arguments["x"], mvnkit.cholesky(arguments[form])
        inverse = np.linalg.inv(lower)
        if form == "cov":
            whiteners = [("cov factor", inverse.T), ("other triangle", np.diag(inverse.diagonal()))]
            whiteners += [("cov as precision", lower), ("cov as precision", lower.T)]
        else:
            whiteners = [("precision factor", lower)]
            whiteners += [("precision as cov", inverse), ("precision as cov", inverse.T)]
        quadratics = [(key, (((x - law.mean) @ w.T) ** 2).sum(axis=1)) for key, w in whiteners]
        return value_trial(name, arguments, law.logpdf(x), _slipped_logpdfs(x, law, quadratics))

    def large(scale: float) -> Trial:
        dim = int(rng.integers(90, 110))
        law = mvnkit.MultivariateNormal(np.ones(dim), **{form: large_matrix(dim, scale)})
        data: dict[str, Any] = {
            "dim": dim,
            "scale": scale,
            "expected": law.logpdf(np.ones((2, dim))),
        }
        return partial(survives_many_dimensions, name=name, matrix_name=form, **data)

    far, law = inputs_of(2, 3)
    far["x"] = (far["x"] + 100).round(1)
    tails = partial(
        survives_the_tails, name=name, arguments=far, expected=np.asarray(law.logpdf(far["x"]))
    )
    usual = [ordinary(*size) for size in [(3, 2), (4, 3), (2, 5)]]
    return [
        Part("Ordinary inputs", usual, 5),
        Part("Extreme inputs", [large(1e-8), large(1e8), tails], 2, needs_previous=True),
        details(1, usual[0], ordinary(1, 3), ordinary(3, 1)),
    ]


def sample_precision(rng: Generator) -> list[Part]:
    shapes, given = sampler_inputs("sample_precision", "precision", rng)
    mean, precision = given.values()
    law, lower = mvnkit.MultivariateNormal(mean, precision=precision), mvnkit.cholesky(precision)
    inverse = np.linalg.inv(lower)
    follows = law_trial(
        "sample_precision",
        given,
        law,
        rng,
        means=slipped_means(mean, inverse, mvnkit.cholesky(law.cov)),
        covs=[
            ("precision factor", inverse @ inverse.T),
            ("precision as cov", precision),
            ("precision as cov", lower.T @ lower),
            ("times cov", law.cov @ law.cov),
            ("other triangle", np.diag(inverse.diagonal() ** 2)),
            ("no correlation", np.diag(law.cov.diagonal())),
        ],
        turned="precision factor",
    )
    return sampler_parts(shapes, follows, weight=7)


def _gibbs_rule(law: mvnkit.MultivariateNormal) -> Array:
    rows = []
    for other in (1, 0):
        at_zero, at_one = law.condition({other: 0}), law.condition({other: 1})
        slope = (at_one.mean - at_zero.mean).item()
        rows.append([at_zero.mean.item(), slope, np.sqrt(at_zero.cov.item())])
    return np.array(rows)


def _slipped_rules(rule: Array, mean: Array, sd: Array, rho: float) -> Lookalikes:
    """Each slip in both lines of a sweep, or in just one."""
    intercept, slope, spread = rule.T

    def with_slope(slope: Array) -> list[Array]:
        return [mean - slope * mean[::-1], slope, spread]

    slips = [
        ("variance as scale", [intercept, slope, spread**2]),
        ("variance as scale", [intercept, slope, (1 - rho**2) * sd]),
        ("rho not squared", [intercept, slope, np.sqrt(1 - rho) * sd]),
        ("marginal spread", [intercept, slope, sd]),
        ("not centred", [mean, slope, spread]),
        ("not centred", [0 * mean, slope, spread]),
        ("own mean omitted", [intercept - mean, slope, spread]),
        ("ratio inverted", with_slope(slope[::-1])),
        ("ratio omitted", with_slope(np.full(2, rho))),
    ]
    lines = [[[True], [True]], [[True], [False]], [[False], [True]]]
    return [(key, np.where(at, np.transpose(slip), rule)) for key, slip in slips for at in lines]


def gibbs(rng: Generator) -> list[Part]:
    def parameters(side: int) -> tuple[Array, Array, float]:
        """Such that every slip changes the chain, and none makes it overflow."""
        while True:
            mean, sd = inputs.nonzero_mean(2, rng), inputs.deviations(2, rng)
            rho = inputs.correlation(rng, side)
            if not 1.2 < sd.max() / sd.min() < 0.95 / abs(rho):
                continue
            intercept, _, spread = _gibbs_rule(law_of(mean, sd, rho)).T
            if (np.abs(intercept) > spread / 2).all() and (np.abs(spread - 1) > 0.2).all():
                return mean, sd, rho

    def law_of(mean: Array, sd: Array, rho: float) -> mvnkit.MultivariateNormal:
        return mvnkit.MultivariateNormal(mean, mvnkit.corr_to_cov([[1, rho], [rho, 1]], sd))

    def call(given: tuple[Array, Array, float], n: int, burn: int) -> dict[str, object]:
        values = [*given, n, burn, inputs.seed(rng)]
        return dict(zip(["mean", "sd", "rho", "n", "burn", "rng"], values, strict=True))

    def dynamics(given: tuple[Array, Array, float], n: int) -> Trial:
        law = law_of(*given)
        rule = _gibbs_rule(law)
        return partial(
            chain_follows_rule,
            arguments=call(given, n, 0),
            rule=rule,
            law=described(law),
            lookalikes=_slipped_rules(rule, *given),
        )

    negative, positive = parameters(-1), parameters(1)
    shape = partial(returns_draws, name="gibbs", arguments=call(negative, 3, 0), dim=2)
    length, single = (
        partial(keeps_n_states, arguments=call(positive, *n)) for n in [(5, 2), (1, 4)]
    )
    mean = np.abs(positive[0]) * [1, -1]
    starts = [partial(starts_at_the_mean, mean=mean, burn=b, rng=inputs.seed(rng)) for b in (0, 2)]
    return [
        Part("The chain", [shape, dynamics(negative, DRAWS), dynamics(positive, DRAWS // 20)], 12),
        Part("The start and the burn-in", [length, *starts], 3, needs_previous=True),
        details(1, shape, single),
    ]


def fit_line(rng: Generator) -> list[Part]:
    slopes, intercepts = [], []
    for n, side in [(4, -1), (30, 1)]:
        x = rng.choice(np.arange(10, 90), n, replace=False) / 10
        y = (inputs.correlation(rng, side) * 3 * x + 7 + rng.uniform(-2, 2, n)).round(2)
        points = np.column_stack([x, y])
        law = mvnkit.MultivariateNormal.fit(points)
        (_, mirrored, _), (intercept, slope, _) = _gibbs_rule(law)
        pair = {"intercept": intercept, "slope": slope}
        trial = partial(entry_trial, "fit_line", {"X": points}, pair)
        slipped = [
            ("other variable", mirrored),
            ("ratio omitted", mvnkit.cov_to_corr(law.cov)[0, 1]),
            ("mixed divisors", slope * n / (n - 1)),
            ("mixed divisors", slope * (n - 1) / n),
            ("through origin", x @ y / (x @ x)),
        ]
        slopes.append(trial("slope", slipped))
        intercepts.append(trial("intercept", [("not centred", y.mean())]))
    return [
        Part("The slope", slopes, 5),
        Part("The intercept", intercepts, 4, needs_previous=True),
        details(1, slopes[0]),
    ]


def sweep_inputs(rng: Generator) -> list[dict[str, Array]]:
    """The first has no noise, so that a slip in the centre shows apart from one in the spread."""
    return [
        {
            "x": (2 * rng.integers(-40, 40, dim) + 1) / 20,
            "mean": inputs.nonzero_mean(dim, rng),
            "precision": inputs.covariance(dim, rng),
            "z": inputs.nonzero_mean(dim, rng) / 2.5 if call else np.zeros(dim),
        }
        for call, dim in enumerate((2, 2, 3, 6, 1))
    ]


def sweep(x: Array, mean: Array, precision: Array, z: Array) -> Array:
    """A sweep is one triangular system: the new values below the diagonal, the old ones above."""
    pull = np.sqrt(precision.diagonal()) * z - np.triu(precision, 1) @ (x - mean)
    return np.asarray(mean + np.linalg.solve(np.tril(precision), pull))


def stale_sweep(x: Array, mean: Array, precision: Array, z: Array) -> Array:
    own = precision.diagonal()
    return np.asarray(x - precision @ (x - mean) / own + z / np.sqrt(own))


def sweep_with_spread(spread: Callable[[Array], Array]) -> Callable[..., Array]:
    """The sweep whose standard deviations are `spread` of the precision."""
    return lambda x, mean, precision, z: sweep(
        x, mean, precision, z * spread(precision) * np.sqrt(precision.diagonal())
    )


SWEEP_MISTAKES = {
    MISTAKES["stale"]: stale_sweep,
    MISTAKES["variance as scale"]: sweep_with_spread(lambda p: 1 / p.diagonal()),
    MISTAKES["marginal spread"]: sweep_with_spread(lambda p: np.linalg.inv(p).diagonal() ** 0.5),
}


def sample_tridiagonal(rng: Generator) -> list[Part]:
    def trial(dim: int) -> Trial:
        diagonal = rng.choice(np.arange(25, 60), dim, replace=False) / 10
        beside = (
            rng.choice(np.arange(4, 13), dim - 1, replace=False) / 10 * (-1) ** np.arange(1, dim)
        )
        precision = np.diag(diagonal) + np.diag(beside, 1) + np.diag(beside, -1)
        lower, cov = mvnkit.cholesky(precision), np.linalg.inv(precision)
        lookalikes = [
            ("precision as cov", precision),
            ("precision factor", np.linalg.inv(lower.T @ lower)),
            ("times cov", cov @ cov),
        ]
        given = {"diagonal": diagonal, "beside": beside, "cov": cov, "lookalikes": lookalikes}
        normals = rng.standard_normal((dim + 1, dim)).round(2)
        return partial(has_the_precision, **given, normals=normals)

    usual = [trial(2), trial(3), trial(6)]
    diagonal, beside, normals = (
        usual[0].keywords[key] for key in ("diagonal", "beside", "normals")
    )
    like = call_of("sample_tridiagonal", diagonal=diagonal, beside=beside, z=normals[0])
    return [
        Part("The covariance", usual, 3),
        Part("Time and memory", [partial(costs_in_proportion)], 4, needs_previous=True),
        details(1, like, trial(1)),
    ]


QUESTIONS = [
    Question("symmetric_root", book.SYMMETRIC_ROOT, symmetric_root),
    Question("logpdf_cov", book.FROM_COVARIANCE, partial(_logpdf, "cov")),
    Question("logpdf_precision", book.FROM_PRECISION, partial(_logpdf, "precision")),
    Question("sample_precision", book.FROM_PRECISION, sample_precision),
    Question("gibbs", book.GIBBS, gibbs),
    Question("fit_line", book.GIBBS, fit_line),
    formula_question(
        "gibbs_sweep", book.ANY_DIMENSION, sweep_inputs, sweep, mistakes=SWEEP_MISTAKES
    ),
    Question("sample_tridiagonal", book.SPARSE_PRECISION, sample_tridiagonal),
]
