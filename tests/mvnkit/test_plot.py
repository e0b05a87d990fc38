import subprocess
import sys

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import sparse

from mvnkit import InputError, MultivariateNormal, gibbs, plot

COV = np.array([[4, 1.8], [1.8, 1]])
LAW = MultivariateNormal([1, -2], COV)
LINE = MultivariateNormal([0, 0], np.ones((2, 2)))
POINTS = np.random.default_rng(0).standard_normal((50, 3))


@pytest.fixture(autouse=True)
def _rendered_and_closed():
    plt.switch_backend("agg")
    yield
    for number in plt.get_fignums():
        plt.figure(number).canvas.draw()
    plt.close("all")


def radii(line):
    deviations = line.get_xydata() - [1, -2]
    return np.sqrt(np.einsum("ij,jk,ik->i", deviations, np.linalg.inv(COV), deviations))


def test_ellipses_and_contours_have_the_radius_of_their_level():
    _, ax = plt.subplots()
    assert plot.ellipse(LAW, ax=ax) is plot.contours(LAW, [0.865], ax=ax) is ax
    assert_allclose(radii(ax.lines[0]), 2.4477, atol=1e-4)
    assert_allclose(radii(ax.lines[1]), 2, atol=2e-3)
    assert [text.get_text() for text in ax.texts] == ["86.5%"]
    assert_allclose(plot.ellipse(LINE).lines[0].get_xydata().max(axis=0), 1.959964)


def test_the_surface_peaks_at_the_density_of_the_mean():
    assert plot.surface(LAW).zz_dataLim.x1 == pytest.approx(1 / (2 * np.pi * 0.76**0.5))


def test_each_panel_shows_its_own_columns_under_their_names():
    figure = plot.pairs(pd.DataFrame(POINTS, columns=["$ or $^", "b", "c"]))
    corner = figure.axes[6]
    assert_array_equal(corner.lines[0].get_xydata(), POINTS[:, [0, 2]])
    assert (corner.get_xlabel(), corner.get_ylabel()) == (r"\$ or \$^", "c")
    assert_array_equal(plot.scatter3d(POINTS).lines[0].get_data_3d(), POINTS.T)


def test_marginals_get_their_own_densities():
    _, top, side = plot.scatter_with_marginals(POINTS[:, :2], LAW).axes
    assert top.lines[0].get_ydata().max() == pytest.approx((8 * np.pi) ** -0.5)
    assert side.lines[0].get_xdata().max() == pytest.approx((2 * np.pi) ** -0.5)


def test_a_gibbs_path_steps_and_its_autocorrelation_decays():
    chain = gibbs(LAW, 100_000, rng=0)
    path, _, memory = plot.gibbs_path(chain, LAW, sweeps=1, lags=3).axes
    corners = [chain[0], [chain[1, 0], chain[0, 1]], chain[1]]
    assert_array_equal(path.lines[0].get_path().vertices, corners)
    assert_allclose(memory.lines[0].get_ydata(), 0.81 ** np.arange(4), atol=0.02)


def test_sparsity_of_a_small_and_of_a_huge_matrix():
    assert_array_equal(
        plot.sparsity([[1, 0, 2], [0, 0, 3]]).images[0].get_array(), [[1, 0, 1], [0, 0, 1]]
    )
    assert_array_equal(plot.sparsity(sparse.eye_array(10**6)).images[0].get_array(), np.eye(200))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: plot.ellipse(LAW, 95), "level must lie between"),
        (lambda: plot.ellipse(LAW.marginal([0])), "must have 2 variables"),
        (lambda: plot.contours(LINE), "singular"),
        (lambda: plot.surface(LAW, ax=plt.gca()), "three-dimensional"),
        (lambda: plot.scatter_with_marginals(POINTS), "2 columns"),
        (lambda: plot.pairs(POINTS.T), "transpose"),
        (lambda: plot.pairs(POINTS, LAW), "Take its marginal"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(InputError, match=message):
        call()


def test_matplotlib_is_loaded_only_on_demand():
    loaded = "print('matplotlib' in sys.modules)"
    code = f"import sys, mvnkit; {loaded}; mvnkit.plot; {loaded}"
    assert subprocess.check_output([sys.executable, "-c", code]).split() == [b"False", b"True"]
