"""The sheet of formulas: its own LaTeX is evaluated, against values that are found another way."""

import itertools
import re

import numpy as np
import pytest
from numpy.linalg import inv
from scipy import linalg, stats

from .contents import source
from .overflow import cut_off

SECTIONS = dict(re.findall(r"(?ms)^## (.*?)\n(.*?)(?=^## |^```)", source("formulas")))
FUNCTIONS = {
    r"\exp": np.exp,
    r"\log": np.log,
    r"\sqrt": np.sqrt,
    r"\det": np.linalg.det,
    r"\operatorname{tr}": np.trace,
}
MOMENTS = {
    r"\operatorname{E}": lambda values: np.mean(values, axis=0),
    r"\operatorname{Var}": np.var,
    r"\operatorname{Cov}": lambda values: np.cov(np.hstack(values), ddof=0),
}
BRACKETS = {"(": ")", "[": "]", "{": "}", r"\lVert": r"\rVert"}


class Outcomes(list):
    """The equally likely values of a random symbol, or the values of one that a sum runs over."""


def times(a, b):
    product = a @ b if np.ndim(a) and np.ndim(b) else a * b
    return np.asarray(product).item() if np.size(product) == 1 else product


def each(function, *values):
    lengths = {len(value) for value in values if isinstance(value, Outcomes)}
    if not lengths:
        return function(*values)
    [length] = lengths
    lists = [value if isinstance(value, Outcomes) else [value] * length for value in values]
    return Outcomes(map(function, *lists))


def power(base, exponent):
    if np.ndim(base):
        return inv(base) if exponent == -1 else linalg.fractional_matrix_power(base, exponent)
    return base**exponent


class Formula:
    """An expression in the sheet's LaTeX. A symbol's value is a number, a matrix or Outcomes.

    A sum is named with its range, as in ``\\sum_{i<j}``, and its value is its number of terms.
    """

    def __init__(self, latex, symbols):
        self.symbols = {name.replace(" ", ""): value for name, value in symbols.items()}
        names = sorted([*self.symbols, *FUNCTIONS, *MOMENTS], key=len, reverse=True)
        commands = r"\\(?:t?frac|top|[lr]Vert)|\d+|."
        self.tokens = re.findall("|".join([*map(re.escape, names), commands]), latex)

    def value(self):
        value = self.sum()
        assert self.tokens == []
        return value

    def take(self, *wanted):
        return self.tokens.pop(0) if self.tokens and self.tokens[0] in wanted else None

    def sum(self):
        value = each(np.negative, self.product()) if self.take("-") else self.product()
        while sign := self.take("+", "-"):
            term = self.product()
            assert (
                len({np.shape(x[0] if isinstance(x, Outcomes) else x) for x in (value, term)}) == 1
            )
            value = each(np.add if sign == "+" else np.subtract, value, term)
        return value

    def product(self):
        value = self.factor()
        while self.tokens and self.tokens[0] not in ("+", "-", *BRACKETS.values()):
            value = each(np.divide if self.take("/") else times, value, self.factor())
        return value

    def factor(self):
        value = self.atom()
        if self.take("^"):
            transposed = self.take(r"\top")
            value = each(np.transpose, value) if transposed else each(power, value, self.atom())
        return value

    def atom(self):
        token = self.tokens.pop(0)
        if token in BRACKETS:
            inner = self.sum()
            assert self.take(BRACKETS[token])
            return np.linalg.norm(inner) if token == r"\lVert" else inner
        if token.startswith((r"\sum", r"\prod")):
            terms = self.product()
            assert len(terms) == self.symbols[token]
            return (np.sum if token.startswith(r"\sum") else np.prod)(terms, axis=0)
        if token in MOMENTS:
            return MOMENTS[token](self.atom())
        if token in FUNCTIONS:
            return each(FUNCTIONS[token], self.atom())
        if token.endswith("frac"):
            return self.atom() / self.atom()
        return int(token) if token.isdigit() else self.symbols[token]


def equations(section):
    """Return each displayed equation of a section, without what only lays it out."""
    displays = r"\\".join(re.findall(r"(?s)\$\$(.*?)\$\$", SECTIONS[section]))
    lines = re.split(r"\\\\|, \\quad", displays)
    return [re.sub(r"\\(begin|end)\{\w+\}|\\big[lr]|\\textstyle|[&\s]", "", x) for x in lines]


def holds(equation, symbols):
    tolerance = 1e-3 if r"\approx" in equation else 1e-9
    # No simulation is as exact as algebra.
    tolerance = 0.02 if equation.startswith("T^2_{95}") else tolerance
    first, *others = [Formula(side, symbols).value() for side in re.split(r"=|\\approx", equation)]
    return bool(others) and all(
        np.shape(first) == np.shape(other) and np.allclose(first, other, tolerance, 1e-12)
        for other in others
    )


RNG = np.random.default_rng(0)
D = 5
ROOT = RNG.normal(size=(D, D))
COV = ROOT @ ROOT.T
MEAN, POINT = RNG.normal(size=(2, D, 1))
OMEGA = inv(COV)
LAW = stats.multivariate_normal(MEAN.ravel(), COV)
DISTANCE = np.sqrt(2 * (LAW.logpdf(MEAN.ravel()) - LAW.logpdf(POINT.ravel())))
COMMON = {r"\mu": MEAN, r"\Sigma": COV, r"\Omega": OMEGA, "x": POINT, r"\Delta": DISTANCE, "d": D}


def outcomes(mean, cov):
    """Return a few equally likely points that have exactly this mean and covariance."""
    steps = np.sqrt(len(cov)) * np.linalg.cholesky(cov).T
    return Outcomes(mean + sign * step[:, None] for step in steps for sign in (1, -1))


STANDARD = outcomes(np.zeros((D, 1)), np.eye(D))


def given_the_last(mean, cov, seen):
    """Return the others' mean and covariance, from the precision and with no Schur complement."""
    k = len(cov) - len(seen)
    precision = inv(cov)
    left = inv(precision[:k, :k])
    return mean[:k] - left @ precision[:k, k:] @ (seen - mean[k:]), left


def moments(rng):
    points = np.hstack(outcomes(MEAN, COV))
    return {
        "X": outcomes(MEAN, COV),
        "a": rng.normal(size=(D, 1)),
        "B": rng.normal(size=(3, D)),
        "b": rng.normal(size=(3, 1)),
        r"\rho_{ij}": np.corrcoef(points)[1, 3],
        r"\sigma_{ij}": COV[1, 3],
        r"\sigma_i": points[1].std(),
        r"\sigma_j": points[3].std(),
    }


def drawing(rng):
    rows = rng.normal(size=(7, D))
    return {
        "A": ROOT,
        "Z": STANDARD,
        r"\mathbf{Z}": rows,
        r"\mathbf{1}": np.ones((7, 1)),
        r"\mathbf{X}": np.array([MEAN.ravel() + ROOT @ z for z in rows]),
    }


def density(rng):
    return {
        "f(x)": LAW.pdf(POINT.ravel()),
        r"\pi": np.pi,
        "c": 1.7,
        r"P(\Delta \le c)": stats.chi(2).cdf(1.7),
    }


def conditioning(rng):
    mean, cov = given_the_last(MEAN, COV, POINT[2:])
    second = given_the_last(MEAN[[1, 0]], COV[np.ix_([1, 0], [1, 0])], POINT[:1])
    points = np.hstack(outcomes(MEAN, COV)) - MEAN
    return {
        r"\operatorname{E}(X_2 \mid x_1)": second[0].item(),
        r"\operatorname{Var}(X_2 \mid x_1)": second[1].item(),
        r"\rho": np.corrcoef(points)[0, 1],
        "x_1": POINT[0, 0],
        **{rf"\mu_{i + 1}": MEAN[i, 0] for i in (0, 1)},
        **{rf"\sigma_{i + 1}": points[i].std() for i in (0, 1)},
        "W": np.linalg.lstsq(points[2:].T, points[:2].T, rcond=None)[0].T,
        r"\mu_{R \mid G}": mean,
        r"\Sigma_{R \mid G}": cov,
        r"\mu_R": MEAN[:2],
        r"\mu_G": MEAN[2:],
        "x_G": POINT[2:],
        r"\Sigma_{RR}": COV[:2, :2],
        r"\Sigma_{RG}": COV[:2, 2:],
        r"\Sigma_{GR}": COV[2:, :2],
        r"\Sigma_{GG}": COV[2:, 2:],
    }


def cholesky(rng):
    L, k, j = np.linalg.cholesky(COV), 4, 2
    return {
        "L": L,
        r"\ell_{kj}": L[k, j],
        r"\ell_{jj}": L[j, j],
        r"\ell_{kk}": L[k, k],
        r"\sigma_{kj}": COV[k, j],
        r"\sigma_{kk}": COV[k, k],
        r"\sum_{i<j}": j,
        r"\sum_{i<k}": k,
        r"\sum_i": D,
        # Row k is cut to the length of the sum that it stands in.
        r"\ell_{ki} \ell_{ji}": Outcomes(L[k, :j] * L[j, :j]),
        r"\ell_{ki}": Outcomes(L[k, :k]),
        r"\ell_{ii}": Outcomes(np.diag(L)),
    }


def eigenvalues(rng):
    values, U = np.linalg.eigh(COV)
    return {
        "U": U,
        r"\Lambda": np.diag(values),
        r"\Sigma^{1/2}": linalg.sqrtm(COV),
        r"\lambda_i": Outcomes(values),
        r"\sum_i": D,
        r"\prod_i": D,
    }


def singular(rng):
    flat = ROOT[:, :3]
    cov, draw = flat @ flat.T, MEAN + flat @ rng.normal(size=(3, 1))
    # Raising the last variances leaves the first columns of the factor as they are.
    L = np.linalg.cholesky(cov + np.diag([0, 0, 0, 1, 1]))
    return {
        "X_G": draw[:3],
        "X_R": draw[3:],
        r"\mu_G": MEAN[:3],
        r"\mu_R": MEAN[3:],
        "L_{GG}": L[:3, :3],
        "L_{RG}": L[3:, :3],
    }


def gibbs(rng):
    slopes = np.linalg.solve(COV[1:, 1:], COV[1:, 0])
    rho, n = 0.8, 5000
    sweep = np.array([[1, 0], [rho, 0]]) @ np.array([[0, rho], [0, 1]])
    lagged, variance = np.array([[1, rho], [rho, 1]]), 1 / n
    for lag in range(1, 200):
        lagged = sweep @ lagged
        variance += 2 * (n - lag) * lagged[0, 0] / n**2
    return {
        "v_i": COV[0, 0] - slopes @ COV[1:, 0],
        "m_i": (MEAN[0] + slopes @ (POINT - MEAN)[1:]).item(),
        r"\mu_i": MEAN[0, 0],
        r"\omega_{ii}": OMEGA[0, 0],
        r"\sum_{j \ne i}": D - 1,
        r"\omega_{ij}": Outcomes(OMEGA[0, 1:]),
        "x_j": Outcomes(POINT[1:, 0]),
        r"\mu_j": Outcomes(MEAN[1:, 0]),
        r"n_{\text{eff}}": 1 / variance,
        "n": n,
        r"\rho": rho,
    }


def precision(rng):
    left = COV[:2, :2] - COV[:2, 2:] @ np.linalg.solve(COV[2:, 2:], COV[2:, :2])
    return {
        r"L_\Omega": np.linalg.cholesky(OMEGA),
        "Z": STANDARD,
        r"\rho_{ij \mid \text{rest}}": left[0, 1] / np.sqrt(left[0, 0] * left[1, 1]),
        r"\omega_{ij}": OMEGA[0, 1],
        r"\omega_{ii}": OMEGA[0, 0],
        r"\omega_{jj}": OMEGA[1, 1],
    }


def learning(rng):
    n, d, cov, mean = 5, 2, COV[:2, :2], MEAN[:2]
    samples = rng.multivariate_normal(mean.ravel(), cov, size=(200_000, n))
    centred, miss = samples - samples.mean(1, keepdims=True), samples.mean(1) - mean.T
    scatter = np.einsum("sij,sik->sjk", centred, centred)
    # By the determinant lemma, T² compares the scatter about the true mean with that about X̄.
    about_mean = scatter + n * np.einsum("sj,sk->sjk", miss, miss)
    T2 = (n - 1) * (np.linalg.det(about_mean) / np.linalg.det(scatter) - 1)
    every_sample = [np.hstack(x) for x in itertools.product(outcomes(mean, cov), repeat=n)]
    return {
        "n": n,
        "d": d,
        r"\mu": mean,
        r"\Sigma": cov,
        "S": np.cov(samples[0].T),
        r"\hat\Sigma": stats.multivariate_normal.fit(samples[0])[1],
        r"\sum_i": n,
        "X_i": Outcomes(samples[0][:, :, None]),
        r"\bar X": samples[0].mean(0)[:, None],
        r"\operatorname{E} S": np.mean([np.cov(x) for x in every_sample], axis=0),
        r"\operatorname{Cov}(\bar X)": np.cov(np.mean(every_sample, axis=2).T, ddof=0),
        "T^2": T2[0],
        "T^2_{95}": np.quantile(T2, 0.95),
        "q": stats.f(d, n - d).ppf(0.95),
    }


def update(rng):
    A, y, noise = rng.normal(size=(2, D)), rng.normal(size=(2, 1)), np.array([[2, 1], [1, 3]])
    stack = np.block([[np.eye(D), np.zeros((D, 2))], [A, np.eye(2)]])
    joint = stack @ linalg.block_diag(COV, noise) @ stack.T
    mean, cov = given_the_last(stack[:, :D] @ MEAN, joint, y)
    return {
        "A": A,
        "y": y,
        r"\Sigma_\varepsilon": noise,
        r"\Sigma_Y": joint[D:, D:],
        "K": given_the_last(np.zeros((D + 2, 1)), joint, np.eye(2))[0],
        r"\mu_+": mean,
        r"\Sigma_+": cov,
        r"\Omega_+": inv(cov),
    }


def regression(rng):
    A, y, sigma, tau = rng.normal(size=(4, 2)), rng.normal(size=(4, 1)), 0.7, 1.6
    stack = np.block([[tau * np.eye(2), np.zeros((2, 4))], [tau * A, sigma * np.eye(4)]])
    mean, cov = given_the_last(np.zeros((6, 1)), stack @ stack.T, y)
    return {
        "A": A,
        "y": y,
        "I": np.eye(2),
        r"\sigma": sigma,
        r"\tau": tau,
        "M": sigma**2 * inv(cov),
        r"\mu_+": mean,
        r"\Sigma_+": cov,
    }


def process(rng):
    times, y = np.array([0.4, 1.9, 0, 1, 3]), rng.normal(size=(3, 1))
    joint = np.exp(-(np.subtract.outer(times, times) ** 2) / 2) + np.diag([0, 0, 0.1, 0.1, 0.1])
    mean, cov = given_the_last(np.zeros((5, 1)), joint, y)
    return {
        "y": y,
        r"\Sigma_Y": joint[2:, 2:],
        "c(s)": joint[2:, :1],
        "c(t)": joint[2:, 1:2],
        "k(s, t)": joint[0, 1],
        r"\mu_+(t)": mean[1, 0],
        "k_+(s, t)": cov[0, 1],
    }


def kalman(rng):
    F, noise = rng.normal(size=(D, D)), np.diag(rng.uniform(1, 2, D))
    pairs = itertools.product(outcomes(MEAN, COV), outcomes(np.zeros((D, 1)), noise))
    moved = np.hstack([F @ state + kick for state, kick in pairs])
    return {
        "F": F,
        r"\Sigma_\eta": noise,
        r"\mu_{t-1}": MEAN,
        r"\Sigma_{t-1}": COV,
        r"\mu": moved.mean(axis=1, keepdims=True),
        r"\Sigma": np.cov(moved, ddof=0),
    }


SYMBOLS = {
    "Moments": moments,
    "Drawing": drawing,
    "The density": density,
    "Conditioning": conditioning,
    "The Cholesky factor": cholesky,
    "Eigenvalues": eigenvalues,
    "A singular covariance": singular,
    "Gibbs sampling": gibbs,
    "The precision": precision,
    "Learning from data": learning,
    "One update": update,
    "Bayesian regression": regression,
    "Gaussian processes": process,
    "The Kalman filter": kalman,
}
MISPRINTS = [("+", "-"), ("-", "+"), ("^2", "^3"), (r"^\top", ""), ("^{-1}", ""), ("/", "")]
#: These change nothing, because deviations average to zero and Z is symmetric.
STILL_TRUE = [r"(X+\mu)", r"(X_i+\barX)", r"(\mu-AZ)", "Cov}(BX-b)"]


@pytest.mark.parametrize("section", SECTIONS)
def test_every_formula_holds_and_no_misprint_of_it_does(section):
    symbols = COMMON | SYMBOLS[section](np.random.default_rng(1))
    for equation in equations(section):
        assert holds(equation, symbols), equation
        for old, new in MISPRINTS:
            for found in re.finditer(re.escape(old), equation):
                misprint = equation[: found.start()] + new + equation[found.end() :]
                try:
                    unnoticed = holds(misprint, symbols)
                except (AssertionError, KeyError, ValueError):
                    continue  # a symbol is unknown, or the shapes do not fit
                assert not unnoticed or any(part in misprint for part in STILL_TRUE), misprint


def test_the_radius_holds_95_percent():
    assert rf"\Delta \le {stats.chi(2).ppf(0.95):.4f}$" in SECTIONS["The density"]


def test_nothing_is_cut_off_on_a_phone(visit):
    assert cut_off(visit("formulas")) == []


@pytest.mark.parametrize("paper", ["A4", "Letter"])
def test_the_sheet_prints_on_one_page(visit, paper):
    page = visit("formulas")
    page.set_viewport_size({"width": 700, "height": 1000})
    page.evaluate("document.fonts.ready.then(() => {})")
    assert len(re.findall(rb"/Type /Page\b", page.pdf(format=paper))) == 1
    page.emulate_media(media="print")
    too_wide = """all => all.filter((formula) =>
        formula.offsetWidth > formula.closest("section").offsetWidth).length"""
    assert page.eval_on_selector_all("article mjx-math", too_wide) == 0
