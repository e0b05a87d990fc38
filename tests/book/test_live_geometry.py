"""The live figures of chapters 1 to 8 show the right things."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from playwright.sync_api import expect
from scipy import linalg

from . import live
from .live import (
    drag_finger,
    drag_mouse,
    drawn,
    on_screen,
    press,
    readout,
    shown,
    slide,
    status,
)

open_figure = live.open_figure


def thickness(points):
    return linalg.eigvalsh(np.cov(points.T))[0] ** 0.5


def test_the_matrix_follows_the_sliders(open_figure):
    figure = open_figure("ellipse")
    slide(figure, "ρ", -0.6)
    assert_allclose(shown(figure, "Σ"), [2.25, -0.9, -0.9, 1])


def test_turning_the_root_keeps_its_product_and_the_cloud_stays_broad(open_figure):
    figure = open_figure("roots")
    slide(figure, "turn, °", 90)
    turned = np.linalg.cholesky([[2, 1], [1, 1]]) @ [[0, -1], [1, 0]]
    assert_allclose(shown(figure, "A"), turned.ravel(), atol=0.005)
    assert_allclose(shown(figure, "AAᵀ"), [2, 1, 1, 1])
    at_the_end = thickness(drawn(figure, "cloud"))
    slide(figure, "turn, °", 180)
    slide(figure, "carry", 0.5)
    assert thickness(drawn(figure, "cloud")) > at_the_end


def test_the_projection_has_the_spread_of_the_combination(open_figure):
    figure = open_figure("margins")
    slide(figure, "line, °", 45)
    expect(status(figure)).to_contain_text(f"deviation {(1 + 2 / np.pi) ** 0.5:.2f}")


@pytest.mark.parametrize("drag", [drag_mouse, drag_finger])
def test_the_slice_can_be_dragged_and_leaves_the_long_axis(open_figure, drag):
    figure = open_figure("slice")
    drag(figure.page, on_screen(figure, 0.5, 0.2), on_screen(figure, 1.5 / 7, 0.2))
    expect(status(figure)).to_contain_text("mean −1.60 and variance 0.36")
    for rho in (0.8, -0.3):
        slide(figure, "ρ", rho)
        across, down = np.subtract(*drawn(figure, "axis"))
        longest = linalg.eigh([[1, rho], [rho, 1]])[1][:, -1]
        assert -down / across == pytest.approx(longest[1] / longest[0])


def test_the_factor_is_found_and_an_edit_breaks_it_where_it_should(open_figure):
    figure = open_figure("factor")
    L = np.linalg.cholesky([[6, 15, 55], [15, 55, 225], [55, 225, 979]])
    press(figure, *["Next entry"] * 5)
    expect(figure).to_contain_text(f"ℓ₃₁ × ℓ₂₁ = {L[2, 0]:.6g} × {L[1, 0]:.6g} = 137.5")
    used = figure.get_by_role("table", name="L", exact=True).locator(".used")
    expect(used).to_have_text([f"{entry:.6g}" for entry in (L[1, 0], L[1, 1], L[2, 0])])
    press(figure, "Next entry")
    assert_allclose(shown(figure, "L"), L.ravel(), rtol=1e-5)

    figure.get_by_label("Σ, row 1, column 2").fill("20")
    expect(figure.get_by_label("Σ, row 2, column 1")).to_have_value("20")
    expect(status(figure)).to_contain_text("ℓ₂₂ = √(55 − 66.6667) fails")
    press(figure, "Back")
    expect(status(figure)).to_contain_text("ℓ₂₁ = 20 / 2.44949")
    figure.get_by_label("Σ, row 1, column 1").fill("")
    expect(status(figure)).to_contain_text("needs a number")
    press(figure, "Singular")
    expect(figure.get_by_label("Σ, row 3, column 3")).to_have_value("18")


def test_both_roots_and_how_far_they_move_the_ring(open_figure):
    figure = open_figure("two-roots")
    slide(figure, "σ₂", 0.5)
    cov = np.array([[1, 0.4], [0.4, 0.25]])
    roots = [("Cholesky", "L", np.linalg.cholesky(cov)), ("symmetric", "√Σ", linalg.sqrtm(cov))]
    for name, symbol, root in roots:
        assert_allclose(shown(figure, symbol), root.ravel(), atol=0.005)
        # A ring of radius 2 has covariance 2I.
        move = 2**0.5 * np.linalg.norm(root - np.eye(2))
        assert_allclose(readout(figure, f"Typical move, {name} root"), move, atol=0.005)
    ring = drawn(figure, "start-points")
    assert np.ptp(np.linalg.norm(ring - ring.mean(axis=0), axis=1)) < 0.2


def test_the_cloud_is_seen_to_flatten_to_the_chapters_matrix(open_figure):
    figure = open_figure("flatten")
    expect(status(figure)).to_contain_text(f"{np.linalg.det(shown(figure, 'Σ').reshape(3, 3)):.2f}")
    with_error = thickness(drawn(figure, "cloud"))
    slide(figure, "error ℓ₃₃", 0)
    assert thickness(drawn(figure, "cloud")) < with_error / 5
    assert_allclose(shown(figure, "Σ"), [4, 2, 6, 2, 10, 12, 6, 12, 18])
    expect(status(figure)).to_contain_text("det Σ = 0.00, and the rank is 2")


def test_the_chain_starts_far_away_and_steps_and_slows(open_figure):
    figure = open_figure("gibbs")
    press(figure, "Start again")
    assert drawn(figure, "accent-point")[0, 0] < drawn(figure, "dashed")[:, 0].min()
    press(figure, "One step")
    slide(figure, "ρ", 0.99)
    expect(status(figure)).to_contain_text("Sweeps: 0. X₂ moves next")
    expect(status(figure)).to_contain_text(f"{(1 + 0.99**2) / (1 - 0.99**2):.1f} states")
