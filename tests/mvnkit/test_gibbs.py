import numpy as np
import pytest
from numpy.testing import assert_allclose

from mvnkit import InputError, MultivariateNormal, gibbs

from .matrices import EXERCISE_8, equicorrelation, grid_precision


def plain_gibbs(mean, precision, start, n, seed):
    """One conditional at a time, on the stream of normals that `gibbs` takes from a seed."""
    rng = np.random.Generator(np.random.SFC64(np.random.default_rng(seed).integers(2**63, size=2)))
    x, states = np.array(start, dtype=float), []
    for _ in range(n):
        for i, row in enumerate(precision):
            x[i] += -row @ (x - mean) / row[i] + rng.standard_normal() / np.sqrt(row[i])
        states.append(x.copy())
    return np.array(states)


@pytest.mark.parametrize(
    ("side", "n", "form", "dense"),
    [
        (1, 5, "cov", True),
        (2, 9000, "cov", True),
        (3, 50, "precision", False),
        (14, 4, "precision", True),
        (14, 200, "precision", False),
        (33, 3, "cov", False),
    ],
)
def test_each_route_is_the_plain_loop(side, n, form, dense):
    matrix, mean = grid_precision(side), np.arange(side**2)
    law = MultivariateNormal(mean, **{form: matrix.toarray() if dense else matrix})
    precision = matrix.toarray() if form == "precision" else np.linalg.inv(matrix.toarray())
    expected = plain_gibbs(mean, precision, -mean, n + 2, seed=5)
    assert_allclose(gibbs(law, n, burn=2, start=-mean, rng=5), expected[2:], atol=1e-8)


def test_the_worked_chain_has_its_line_and_its_price():
    chain = gibbs(MultivariateNormal([0, 0], equicorrelation(2, 0.9)), 10**6, rng=0)
    assert_allclose(np.polyfit(*chain.T, 1), [0.9, 0], atol=0.003)
    assert np.corrcoef(chain[1:, 0], chain[:-1, 0])[0, 1] == pytest.approx(0.81, abs=0.003)


def test_degenerate_chains():
    assert gibbs(MultivariateNormal([1, 2], np.eye(2)), 0).shape == (0, 2)
    assert gibbs(MultivariateNormal([1, 2], np.zeros((2, 2))), 2).tolist() == [[1, 2]] * 2


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"start": [1, 1, 1]}, "start is not on the support"),
        ({"start": [0]}, "start must have shape"),
        ({"burn": -1}, "burn must be 0 or more"),
    ],
)
def test_refusals(options, message):
    with pytest.raises(InputError, match=message):
        gibbs(MultivariateNormal([0, 0, 0], EXERCISE_8), 5, **options)
