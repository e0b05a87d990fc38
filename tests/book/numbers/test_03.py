"""The numbers of chapter 3, from NumPy and SciPy."""

import math
from fractions import Fraction

import numpy as np
import pytest
from scipy import integrate, stats

from ..contents import source
from .problems import problem, solution

BY_HAND = {}


def test_how_rare_an_extreme_is():
    assert f"about once in {1 / (2 * stats.norm.sf(2)):.0f} draws" in source("03-margins")


@pytest.mark.parametrize(("second", "row"), [("Z_1 + 2Z_2", (1, 2)), ("3 - Z_1", (-1, 0))])
def test_jointly_normal_or_not(second, row):
    assert f"${second}$" in problem("3.1")
    A = np.array([(1, 0), row])
    top, bottom = map(tuple, (A @ A.T).tolist())
    assert rf"${row}$, so $\Sigma$ has the rows ${top}$ and ${bottom}$" in solution("3.1")


def test_two_losses_at_once():
    assert rf"\Phi(2) \approx {stats.norm.cdf(2):.5f}$" in problem("3.2")
    assert rf"\Phi(2\sqrt2) \approx {stats.norm.cdf(math.sqrt(8)):.5f}$" in problem("3.2")
    normal, cross = stats.norm(0, math.sqrt(2)).sf(4), stats.norm(0, 2).sf(4) / 2
    text = solution("3.2")
    assert f"= {normal:.5f}$" in text
    assert f"about {cross:.4f}." in text
    assert f"about {cross / normal:.1f} times" in text


def test_two_gaussians_mixed():
    assert "correlation $4/5$" in problem("3.3")
    heads, tails = (stats.norm(0, math.sqrt(2 + 2 * rho)) for rho in (0.8, -0.8))
    second, fourth = ((heads.moment(k) + tails.moment(k)) / 2 for k in (2, 4))
    text = solution("3.3")
    assert f"({heads.var():g}^2 + {tails.var():g}^2)" in text
    assert f"T^2 = {second:g}$" in text
    assert f"&= {fourth:g}." in text
    assert f"2^2 = {stats.norm(0, math.sqrt(second)).moment(4):g}$" in text


@pytest.mark.parametrize("pair", [(1, 2), (-1, 0.5)])
def test_every_pair_but_not_all_three(pair):
    law = stats.multivariate_normal(np.zeros(3))

    def density(third):
        return 2 * law.pdf([*pair, third]) * (math.prod(pair) * third > 0)

    marginal, _ = integrate.quad(density, -9, 9, points=[0])
    assert marginal == pytest.approx(stats.norm.pdf(pair).prod())
    assert r"leaves $\varphi_2(x_1, x_2)$" in solution("3.4")
    assert f"chance ${Fraction(stats.norm.cdf(0) ** 3)}$" in solution("3.4")


def opposite_signs(rho):
    def both(x):
        return stats.norm.pdf(x) * stats.norm.cdf(0, rho * x, math.sqrt(1 - rho**2))

    return 2 * integrate.quad(both, 0, 9)[0]


def test_the_chance_of_opposite_signs():
    assert opposite_signs(-0.3) == pytest.approx(math.acos(-0.3) / math.pi)
    chance = opposite_signs(2 / math.pi)
    assert f"the {chance:.1%} that" in problem("3.5")
    assert rf"\theta \approx {math.pi * chance:.3f}$" in solution("3.5")
    assert rf"\theta / \pi \approx {chance:.3f}$" in solution("3.5")
